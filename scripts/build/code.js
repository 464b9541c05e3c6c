import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { DIST, hashFiles, replaceFile, VERSION } from './dist.js';
import { inlinedLicences, inlining } from './inlining.js';

const COMMON = { bundle: true, format: 'esm', outdir: DIST, write: false, logLevel: 'silent' };
/** Names are kept, and lines kept short, so that stack traces and profiles still read well. */
const FOR_NODE = {
  ...COMMON,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  define: { PACKAGE_VERSION: JSON.stringify(VERSION), 'import.meta.url': '__filename' },
  banner: { js: "'use strict';" },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  outExtension: { '.js': '.cjs' },
  metafile: true,
};
/** These are copied to dist/ as they are. */
const LOADERS = 'scripts/build/loaders';

/**
 * The commands, the library and the worker share one bundle. It is CommonJS, since Node's loader for ES modules is
 * slow to start and takes no code cache. The launcher stands apart, so that `bonebake --help` loads none of it.
 */
export async function buildCode() {
  const entries = { library: 'src/index.ts', worker: 'src/worker.ts' };
  const launcher = await build({
    ...FOR_NODE,
    entryPoints: { bonebake: 'src/cli/main.ts', commander: 'node_modules/commander/index.js' },
    plugins: [commandsFromBundle(entries), inlining()],
  });
  // A module runs only once something asks for it, as under `import()`.
  const lines = Object.entries(entries).map(
    ([name, file]) => `exports['${name}'] = () => require('./${file}');`,
  );
  const bundle = await build({
    ...FOR_NODE,
    banner: { js: "(function (exports, require, __filename) {'use strict';" },
    footer: { js: '})' },
    stdin: { contents: lines.join('\n'), resolveDir: '.' },
    plugins: [inlining()],
  });

  replaceFile(path.join(DIST, 'bundle.cjs'), toAscii(bundle.outputFiles[0].text));
  for (const name of fs.readdirSync(LOADERS))
    replaceFile(path.join(DIST, name), fs.readFileSync(path.join(LOADERS, name)));
  for (const file of launcher.outputFiles)
    replaceFile(file.path, file.contents, file.text.startsWith('#!') ? 0o755 : 0o644);
  replaceFile(path.join(DIST, 'index.js'), await libraryEntry());
  const sources = Object.keys({ ...launcher.metafile.inputs, ...bundle.metafile.inputs });
  replaceFile(path.join(DIST, 'THIRD-PARTY-LICENSES.txt'), inlinedLicences(sources));
}

/** The esbuild plugin that turns each `import()` of the launcher into one more of the bundle's `entries`. */
function commandsFromBundle(entries) {
  return {
    name: 'commands-from-bundle',
    setup(launcher) {
      launcher.onResolve({ filter: /^\.\.?\// }, ({ path: name, kind, namespace }) => {
        if (namespace === 'command') return { path: name, external: true };
        if (kind !== 'dynamic-import') return undefined;
        entries[name] = path.posix.join('src/cli', name.replace(/\.js$/, '.ts'));
        return { path: name, namespace: 'command' };
      });
      launcher.onLoad({ filter: /./, namespace: 'command' }, ({ path: name }) => ({
        contents: `module.exports = require('./load.cjs')({ isCommand: true })['${name}']();`,
      }));
    },
  };
}

/** esbuild has escaped the strings and the names, but not the regular expressions. */
function toAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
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
  return `import load from './load.cjs';\n\nexport const { ${names} } = load().library();\n`;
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
  const code = hashFiles(
    ['bundle.cjs', 'vm.wasm', 'live.wasm', 'export.wasm'].map((file) => path.join(DIST, file)),
  );
  replaceFile(path.join(DIST, 'build.json'), `${JSON.stringify({ version: VERSION, code })}\n`);
}
