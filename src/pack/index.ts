export type { Catalog, DefinitionKind } from './catalog/catalog.js';
export { missingBaseHint } from './dangling.js';
export { PackLoader } from './loader.js';
export { readPacks } from './read-packs.js';
