import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

/**
 * Small libraries that nearly every run loads. Finding and reading them in node_modules takes longer than a
 * bake with nothing changed, so they go into the bundle. The others are loaded on demand.
 */
const INLINED = ['@assemblyscript/loader', 'fastest-levenshtein', 'picocolors', 'piscina'];

/** A native module, which piscina needs only to lower its threads' priority. */
const NEVER_LOADED = ['@napi-rs/nice'];

/** commander needs it only for commands that are separate programs. */
const LOADED_ON_FIRST_USE = ['node:child_process'];

const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;

const isLibrary = (file) => path.relative('.', file).split(path.sep).includes('node_modules');

/** The bundle cannot `require` an ES module, so it holds every such package. */
function isEsm(name) {
  return (
    JSON.parse(fs.readFileSync(path.join('node_modules', name, 'package.json'), 'utf8')).type === 'module'
  );
}

/** The esbuild plugin that decides where each package and each module of Node comes from. */
export function inlining() {
  function resolve({ path: name, kind, namespace, importer }) {
    if (kind === 'entry-point') return undefined;
    // The launcher and the commands share one copy.
    if (name === 'commander') return { path: './commander.cjs', external: true };
    if (kind === 'require-call' && LOADED_ON_FIRST_USE.includes(name) && namespace !== 'deferred')
      return { path: name, namespace: 'deferred' };
    if (NEVER_LOADED.includes(name)) return { external: true };
    const [owner] = PACKAGE_NAME.exec(name);
    // What an inlined library needs comes along, since it is no dependency of ours.
    const isInlined = !isBuiltin(name) && (INLINED.includes(owner) || isLibrary(importer) || isEsm(owner));
    return isInlined ? undefined : { external: true, sideEffects: false };
  }

  return {
    name: 'inlining',
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, resolve);
      build.onLoad({ filter: /./, namespace: 'deferred' }, ({ path: name }) => ({
        contents: `module.exports = new Proxy({}, { get: (_, key) => require('${name}')[key] });`,
      }));
    },
  };
}

/** The licences of the libraries among the bundle's source files, which must travel with their code. */
export function inlinedLicences(sources) {
  const folders = new Set(
    sources.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const sections = [...folders].sort().map((folder) => {
    const name = folder.split('node_modules/').at(-1);
    // The loader is published from AssemblyScript's repository, without a copy of its own.
    const home = folder.replace('@assemblyscript/loader', 'assemblyscript');
    const files = fs.readdirSync(home).filter((file) => /^(licen[sc]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} has no licence file`);
    const texts = files.map((file) => fs.readFileSync(path.join(home, file), 'utf8').trim());
    return `${name}\n${'='.repeat(name.length)}\n\n${texts.join('\n\n')}\n`;
  });
  return ['The files in this folder include the following libraries.\n', ...sections].join('\n');
}
