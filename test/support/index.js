export { CLI, bakeCli, runCli, startCli } from './cli.js';
export { readJson, readTree, scratch, writeFiles } from './files.js';
export { MANIFEST, mobFiles, writePack } from './packs.js';
export { EXAMPLE, ROOT, SHARED, realPack } from './places.js';
