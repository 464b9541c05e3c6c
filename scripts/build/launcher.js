import path from 'node:path';
import { build } from 'esbuild';
import { DIST, VERSION } from './dist.js';
import { inlining } from './inlining.js';

// The command starts as CommonJS, and loads ES modules only once a command is called: starting Node's loader
// for those takes longer than all the rest of `bonebake --help`.

/** Returns its files, and the modules that it loads on demand, as entry points for the main bundle. */
export async function bundleLauncher() {
  const commands = {};
  const onDemand = {
    name: 'on-demand',
    setup(bundle) {
      bundle.onResolve({ filter: /^\.\// }, ({ path: name, kind }) => {
        if (kind !== 'dynamic-import') return undefined;
        const entry = `chunks/command-${path.basename(name, '.js')}`;
        commands[entry] = path.join('src/cli', name.replace(/\.js$/, '.ts'));
        return { path: `./${entry}.js`, external: true };
      });
    },
  };
  const { outputFiles } = await build({
    entryPoints: { bonebake: 'src/cli/main.ts', commander: 'node_modules/commander/index.js' },
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    define: { PACKAGE_VERSION: JSON.stringify(VERSION) },
    plugins: [onDemand, inlining('cjs')],
    outdir: DIST,
    outExtension: { '.js': '.cjs' },
    write: false,
    logLevel: 'silent',
  });
  return { files: outputFiles, commands };
}
