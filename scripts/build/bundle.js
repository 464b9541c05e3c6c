import path from 'node:path';
import { build, transform } from 'esbuild';
import { inlining } from './inlining.js';
import { withStableSpreads } from './spreads.js';

/**
 * The bundle comes in parts, so that a thread loads little more than it runs. A part holds what its modules import,
 * unless an earlier part has it. Whatever is left goes into one more.
 */
const PARTS = {
  // Enough to start the workers, and to find that nothing has changed.
  start: ['src/cli/bake.ts', 'src/cli/check.ts', 'src/cli/profile.ts'],
  core: ['src/batch/bake-changes.ts', 'src/worker.ts', 'src/export/cache.ts', 'src/index.ts'],
  check: ['src/check/check-packs.ts', 'src/check/tasks.ts'],
  profile: ['src/profile/profile-packs.ts', 'src/profile/profiling.ts'],
  models: [
    'src/export/glb/index.ts',
    'src/export/godot/v3/index.ts',
    'src/export/godot/v4/index.ts',
    'src/export/bedrock.ts',
  ],
};
const LAST_PART = 'rest';

const CHUNK_PATH = /(?<=")\.\/([\w-]+\.js)(?=")/g;
// esbuild starts a line with each of these. The chunks import each other in no cycle, and export no `let`.
const IMPORT = /^import (?:([^;"]+) from )?("[^"]+");$/gm;
const EXPORT = /^export (\{[^}]*\});$/m;

/**
 * Bundles the `entries`, which are paths by name. Each of the `parts` that it gives is a script, whose value has a
 * function for each chunk. A chunk goes by `<part>#<name>`, and `entryChunks` has those of the entries.
 */
export async function buildBundle(entries) {
  const { outputFiles, metafile } = await build({
    entryPoints: entries,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    outdir: '.',
    chunkNames: '[hash]',
    define: { 'import.meta.url': '__url', __dirname: '__piscina' },
    minifySyntax: true,
    plugins: [inlining()],
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  const partOf = assignParts(metafile.outputs);
  const idOf = (chunk) => `${partOf.get(chunk)}#${path.basename(chunk, '.js')}`;

  const functions = new Map([...Object.keys(PARTS), LAST_PART].map((part) => [part, []]));
  for (const { path: file, text } of outputFiles) {
    const chunk = path.basename(file);
    const linked = text.replace(CHUNK_PATH, (whole, name) => (partOf.has(name) ? idOf(name) : whole));
    const body = await minified(toFunctionBody(withStableSpreads(linked)));
    functions.get(partOf.get(chunk)).push(`'${idOf(chunk)}'({ require, __url, __piscina }) {\n${body}}`);
  }
  return {
    parts: [...functions].map(([part, list]) => [part, `'use strict';\n({${list.join(',\n')}})\n`]),
    entryChunks: Object.fromEntries(Object.keys(entries).map((name) => [name, idOf(`${name}.js`)])),
    sources: Object.keys(metafile.inputs),
  };
}

function assignParts(chunks) {
  const partOf = new Map();
  const claim = (chunk, part) => {
    if (partOf.has(chunk)) return;
    partOf.set(chunk, part);
    for (const { path: imported, kind, external } of chunks[chunk].imports)
      if (kind === 'import-statement' && !external) claim(imported, part);
  };
  for (const [part, modules] of Object.entries(PARTS)) {
    for (const module of modules) {
      const chunk = Object.keys(chunks).find((name) => chunks[name].entryPoint === module);
      if (!chunk) throw new Error(`${module} is neither an entry of the bundle nor loaded with import()`);
      claim(chunk, part);
    }
  }
  for (const chunk of Object.keys(chunks)) claim(chunk, LAST_PART);
  return partOf;
}

/** Imports become plain variables. esbuild's own CommonJS would call a getter at each use of one. */
function toFunctionBody(module) {
  return module
    .replace(IMPORT, (_, names, from) => {
      const [, whole, members] = /^(?:(?:\* as )?([\w$]+),? ?)?(\{[^}]*\})?$/.exec(names ?? '');
      const targets = [whole, members?.replaceAll(' as ', ': ')].filter(Boolean);
      return targets.map((target) => `var ${target} = require(${from});`).join('') || `require(${from});`;
    })
    .replace(EXPORT, (_, names) => `return ${names.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1')};`);
}

/** Names are kept, and lines kept short, so that stack traces and profiles still read well. */
async function minified(script) {
  const { code } = await transform(script, {
    target: 'node20',
    platform: 'node',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    lineLimit: 160,
    legalComments: 'none',
  });
  // esbuild has escaped the strings and the names, but not the regular expressions.
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
