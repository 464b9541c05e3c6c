import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { DIST, filesUnder, hashFiles, readStamp, replaceFile, VERSION, writeStamp } from './dist.js';
import { inlinedLicences, inlining } from './inlining.js';
import { bundleLauncher } from './launcher.js';

const CHUNKS = path.join(DIST, 'chunks');
/** A run in progress may still load the chunks of an earlier build. */
const KEEP_OLD_CHUNKS_MS = 10 * 60_000;

const COMMON = { bundle: true, format: 'esm', outdir: DIST, write: false, logLevel: 'silent' };

/** The command, the library and the worker. They share chunks, and each `import()` stays lazy. */
export async function buildCode() {
  const launcher = await bundleLauncher();
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { ...launcher.commands, index: 'src/index.ts', worker: 'src/batch/workers/worker.ts' },
    platform: 'node',
    target: 'node20',
    plugins: [inlining('esm')],
    inject: ['scripts/build/core.js'],
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
  });
  const workerEntry = await build({
    ...COMMON,
    entryPoints: ['src/batch/workers/worker-entry.ts'],
    bundle: false,
    format: 'cjs',
    target: 'node20',
    outExtension: { '.js': '.cjs' },
  });
  const entries = [...workerEntry.outputFiles, ...launcher.files];
  // New chunks come first: nothing may name a file that is not there yet.
  const isNew = (file) => Number(!fs.existsSync(file.path));
  for (const file of [...outputFiles.toSorted((a, b) => isNew(b) - isNew(a)), ...entries]) {
    replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
  }
  replaceFile(path.join(DIST, 'THIRD-PARTY-LICENSES.txt'), inlinedLicences());
  retireChunks(outputFiles.map((file) => file.path));
}

function retireChunks(current) {
  const retiredAt = readStamp('code') ?? {};
  // `npm pack` must ship the current chunks alone.
  const grace = process.env.npm_lifecycle_event === 'prepare' ? 0 : KEEP_OLD_CHUNKS_MS;
  const kept = {};
  for (const file of filesUnder(CHUNKS)) {
    if (current.includes(file) || file.endsWith('.tmp')) continue;
    const since = retiredAt[file] ?? Date.now();
    if (Date.now() - since >= grace) fs.rmSync(file, { force: true });
    else kept[file] = since;
  }
  writeStamp('code', kept);
}

/** `bonebake/runtime` is one file that imports nothing, so that a page can load it as it is. */
export async function buildRuntime() {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { runtime: 'src/runtime/index.ts' },
    platform: 'neutral',
    target: 'es2022',
  });
  for (const file of outputFiles) replaceFile(file.path, file.contents);
}

/** Names this build, so that another one never reuses its output. Chunk names are hashes of their code. */
export function writeBuildId() {
  const code = hashFiles(['index.js', 'worker.js', 'vm.wasm'].map((file) => path.join(DIST, file)));
  replaceFile(path.join(DIST, 'build.json'), `${JSON.stringify({ version: VERSION, code })}\n`);
}
