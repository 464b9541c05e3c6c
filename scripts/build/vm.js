import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { DIST, filesUnder, hashFiles, readStamp, writeStamp } from './dist.js';

const ASC = 'node_modules/assemblyscript';

/** Compiles assembly/ to dist/vm.wasm, unless that is up to date. */
export async function buildVm() {
  const wasm = path.join(DIST, 'vm.wasm');
  const sources = hashFiles(['asconfig.json', `${ASC}/package.json`, ...filesUnder('assembly')]);
  if (fs.existsSync(wasm) && readStamp('vm') === sources) return;
  if (!fs.existsSync('assembly/index.ts')) throw new Error('assembly/index.ts is missing');

  const temporary = `${wasm}.${process.pid}.tmp`;
  const options = ['--config', 'asconfig.json', '--target', 'release', '--outFile', temporary];
  try {
    await promisify(execFile)(process.execPath, [`${ASC}/bin/asc.js`, 'assembly/index.ts', ...options]);
    fs.renameSync(temporary, wasm);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  writeStamp('vm', sources);
}
