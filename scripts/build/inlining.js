import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

/**
 * Small libraries that nearly every run loads. Finding and reading them in node_modules takes longer than a
 * bake with nothing changed, so they go into the bundle. The others are loaded on demand.
 */
const INLINED = ['@assemblyscript/loader', 'commander', 'fastest-levenshtein', 'picocolors', 'picomatch'];

/** An `import` of one of these runs all its getters, which load parts of Node that we never use. */
const SLOW_TO_IMPORT = ['node:crypto', 'node:zlib', 'node:worker_threads'];

/** commander needs it only for commands that are separate programs. */
const LOADED_ON_FIRST_USE = ['node:child_process'];

const LOADER = `
  import { createRequire } from 'node:module';
  export const load = createRequire(import.meta.url);
`;

/** The esbuild plugin that decides where each package and each module of Node comes from. */
export function inlining(format) {
  const standIn = (name) => ({ path: name, namespace: 'stand-in' });

  function resolve({ path: name, kind, namespace }) {
    if (name === 'bonebake:loader') return standIn(name);
    // The launcher and the commands share one copy, in dist/commander.cjs.
    if (name === 'commander')
      return format === 'cjs' ? { path: './commander.cjs', external: true } : standIn('../commander.cjs');
    if (kind === 'entry-point' || INLINED.includes(name)) return undefined;

    // An ES module has no `require` for the inlined libraries to call.
    const needsLoader =
      format === 'esm' && (kind === 'require-call' ? isBuiltin(name) : SLOW_TO_IMPORT.includes(name));
    const isDeferred =
      kind === 'require-call' && LOADED_ON_FIRST_USE.includes(name) && namespace !== 'stand-in';
    return needsLoader || isDeferred ? standIn(name) : { external: true, sideEffects: false };
  }

  function load({ path: name }) {
    if (name === 'bonebake:loader') return { contents: LOADER };
    const loaded = format === 'cjs' ? `require('${name}')` : `require('bonebake:loader').load('${name}')`;
    const deferred = `new Proxy({}, { get: (_, key) => ${loaded}[key] })`;
    return { contents: `module.exports = ${LOADED_ON_FIRST_USE.includes(name) ? deferred : loaded};` };
  }

  return {
    name: 'inlining',
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, resolve);
      build.onLoad({ filter: /./, namespace: 'stand-in' }, load);
    },
  };
}

/** The licences of the inlined libraries, which must travel with their code. */
export function inlinedLicences() {
  const licenceOf = (name) => {
    // The loader is published from AssemblyScript's repository, without a copy of its own.
    const folder = path.join('node_modules', name === '@assemblyscript/loader' ? 'assemblyscript' : name);
    const files = fs.readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} has no licence file`);
    return files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim()).join('\n\n');
  };
  const sections = INLINED.map((name) => `${name}\n${'='.repeat(name.length)}\n\n${licenceOf(name)}\n`);
  return ['The files in this folder include the following libraries.\n', ...sections].join('\n');
}
