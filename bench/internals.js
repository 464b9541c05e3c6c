// The parts of src/ that the package does not export, bundled on the spot since Node runs no TypeScript.
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { fileOf } from './processes.js';

const MODULES = [
  ...['bake-entity', 'vm-simulator'].map((name) => `bake/${name}`),
  ...['layout', 'machine', 'module', 'records'].map((name) => `vm/${name}`),
  ...['compiler', 'names', 'opcodes', 'parser', 'rules', 'word-list'].map((name) => `molang/${name}`),
  'diagnostics/limits',
  'game/values',
  'link/link',
  'pack/index',
  'plan/options',
];

// From there the bundle finds the dependencies.
const outfile = fileOf(`../node_modules/.cache/bonebake-bench-${process.pid}.mjs`);
await build({
  stdin: {
    contents: MODULES.map((name) => `export * from './${name}.ts';`).join('\n'),
    resolveDir: fileOf('../src'),
  },
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  outfile,
});
export const internals = await import(pathToFileURL(outfile)).finally(() => fs.rmSync(outfile));
internals.adoptVmModule(new WebAssembly.Module(fs.readFileSync(fileOf('../dist/vm.wasm'))));

export function* entitiesOf({ inputs, bases }) {
  const catalog = internals.readPacks({ inputs, bases });
  const loader = new internals.PackLoader(catalog);
  for (let index = 0; index < catalog.entities.length; index++) yield loader.load(index);
}
