import type { Dialect } from '../model.js';
import type { CatalogEntity, Contents, IndexedFile } from './catalog.js';

/**
 * The files, each with its dialect. Without a choice, a file is the game's if a pack holds it or an entity file
 * uses it. Projects, and all other loose files, are the mods'.
 */
export function withDialects(
  { files, packs, definitions }: Contents,
  described: readonly CatalogEntity[],
  chosen: Dialect | undefined,
): IndexedFile[] {
  const dialects = files.map(({ pack }): Dialect => {
    const { isBase, hasManifest, hasEntityFiles } = packs[pack];
    return isBase || hasManifest || hasEntityFiles ? 'game' : 'mod';
  });
  for (const { kind, file } of definitions) {
    if (kind === 'project') dialects[file] = 'mod';
    else if (kind === 'entity' || kind === 'attachable') dialects[file] = 'game';
  }
  for (const { uses } of described) for (const used of uses) dialects[definitions[used].file] = 'game';
  return files.map((file, index) => {
    const dialect = chosen ?? dialects[index];
    return dialect === 'game' ? file : { ...file, dialect };
  });
}
