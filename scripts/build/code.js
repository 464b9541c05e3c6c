import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { buildBundle } from './bundle.js';
import { DIST, filesUnder, hashFiles, replaceFile, VERSION } from './dist.js';
import { inlinedLicences, inlining } from './inlining.js';

const COMMON = { bundle: true, format: 'esm', outdir: DIST, write: false, logLevel: 'silent' };
const FOR_NODE = {
  ...COMMON,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  define: { PACKAGE_VERSION: JSON.stringify(VERSION) },
  banner: { js: "'use strict';" },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  outExtension: { '.js': '.cjs' },
  metafile: true,
};
/** These are copied to dist/ as they are. */
const LOADERS = 'scripts/build/loaders';
const BUNDLE = path.join(DIST, 'bundle');

/**
 * The commands, the library and the worker share one bundle. It holds no ES modules, since Node's loader for those is
 * slow to start and takes no code cache. The launcher stands apart, so that `bonebake --help` loads none of it.
 */
export async function buildCode() {
  const entries = { library: 'src/index.ts', worker: 'src/worker.ts' };
  const launcher = await build({
    ...FOR_NODE,
    entryPoints: { bonebake: 'src/cli/main.ts', commander: 'node_modules/commander/index.js' },
    plugins: [commandsFromBundle(entries), inlining()],
  });
  const { parts, entryChunks, sources } = await buildBundle(entries);

  for (const [part, script] of parts) replaceFile(path.join(BUNDLE, `${part}.cjs`), script);
  replaceFile(path.join(BUNDLE, 'entries.json'), JSON.stringify(entryChunks));
  await buildPiscinaWorker();
  for (const name of fs.readdirSync(LOADERS))
    replaceFile(path.join(DIST, name), fs.readFileSync(path.join(LOADERS, name)));
  for (const file of launcher.outputFiles)
    replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
  replaceFile(path.join(DIST, 'index.js'), await libraryEntry());
  const licences = inlinedLicences([...Object.keys(launcher.metafile.inputs), ...sources]);
  replaceFile(path.join(DIST, 'THIRD-PARTY-LICENSES.txt'), licences);
}

/** The esbuild plugin that turns each `import()` of the launcher into one more of the bundle's `entries`. */
function commandsFromBundle(entries) {
  return {
    name: 'commands-from-bundle',
    setup(launcher) {
      launcher.onResolve({ filter: /^\.\.?\// }, ({ path: name, kind, namespace }) => {
        if (namespace === 'command') return { path: name, external: true };
        if (kind !== 'dynamic-import') return undefined;
        const command = path.basename(name, '.js');
        entries[command] = `src/cli/${command}.ts`;
        return { path: command, namespace: 'command' };
      });
      launcher.onLoad({ filter: /./, namespace: 'command' }, ({ path: command }) => ({
        contents: `module.exports = require('./load.cjs').loadCommand('${command}');`,
      }));
    },
  };
}

/** Piscina starts its threads on the CommonJS file `worker.js` in its own folder, which is this one once it is inlined. */
async function buildPiscinaWorker() {
  const { outputFiles } = await build({
    ...FOR_NODE,
    entryPoints: ['node_modules/piscina/dist/worker.js'],
    plugins: [inlining()],
  });
  replaceFile(path.join(DIST, 'piscina/worker.js'), outputFiles[0].contents);
  replaceFile(path.join(DIST, 'piscina/package.json'), '{ "type": "commonjs" }\n');
}

/** An ES module has to name its exports. */
async function libraryEntry() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['src/index.ts'],
    bundle: false,
    metafile: true,
  });
  const names = Object.values(metafile.outputs)[0].exports.join(', ');
  return `import { load } from './load.cjs';\n\nexport const { ${names} } = load('library');\n`;
}

/** Each entry for browsers is one file that imports nothing but three.js, so that a page can load it as it is. */
export async function buildRuntime() {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { runtime: 'src/runtime/index.ts', live: 'src/live/index.ts', three: 'src/three/index.ts' },
    external: ['three'],
    platform: 'neutral',
    target: 'es2022',
  });
  for (const file of outputFiles) replaceFile(file.path, file.contents);
}

/** Names this build, so that another one never reuses its output. */
export function writeBuildId() {
  const modules = ['vm.wasm', 'live.wasm', 'export.wasm'].map((file) => path.join(DIST, file));
  const code = hashFiles([...filesUnder(BUNDLE), ...modules]);
  replaceFile(path.join(DIST, 'build.json'), `${JSON.stringify({ version: VERSION, code })}\n`);
}
