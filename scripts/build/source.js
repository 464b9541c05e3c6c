import { build } from 'esbuild';
import { ROOT } from './dist.js';

/** The exports of these modules of src/, bundled on the spot since Node runs no TypeScript. */
export async function loadSource(...modules) {
  const contents = modules.map((name) => `export * from './src/${name}.ts';`).join('\n');
  // What they would load on demand is left out.
  const lazy = {
    name: 'lazy',
    setup: (bundle) =>
      bundle.onResolve({ filter: /./ }, ({ kind }) =>
        kind === 'dynamic-import' ? { external: true } : null,
      ),
  };
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    format: 'esm',
    platform: 'node',
    plugins: [lazy],
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`);
}
