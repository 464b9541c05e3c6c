import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { DIST, hashFiles, readStamp, writeStamp } from './dist.js';

const ASC = 'node_modules/assemblyscript';

/** Compiles assembly/ to the baker's VM, the live VM that programs carry, and the exports' kernels. */
export async function buildVm() {
  await Promise.all([
    compile('assembly/index.ts', 'vm'),
    compile('assembly/live/index.ts', 'live'),
    compile('assembly/export/index.ts', 'export'),
  ]);
}

/** Makes dist/<name>.wasm, unless that is up to date. */
async function compile(entry, name) {
  const wasm = path.join(DIST, `${name}.wasm`);
  const sources = hashFiles(['asconfig.json', `${ASC}/package.json`, ...withImports(entry)]);
  if (fs.existsSync(wasm) && readStamp(name) === sources) return;

  const temporary = `${wasm}.${process.pid}.tmp`;
  const options = ['--config', 'asconfig.json', '--target', 'release', '--outFile', temporary];
  try {
    await promisify(execFile)(process.execPath, [`${ASC}/bin/asc.js`, entry, ...options]);
    fs.renameSync(temporary, wasm);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  writeStamp(name, sources);
}

function withImports(entry) {
  const files = new Set([path.normalize(entry)]);
  for (const file of files) {
    for (const [, relative] of fs.readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)';$/gm))
      files.add(path.join(file, '..', `${relative}.ts`));
  }
  return files;
}
