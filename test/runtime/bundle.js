import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** The runtime as one ES module for a browser, with the source files that went into it. */
export async function bundleRuntime() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
    entryPoints: ['src/runtime/index.ts'],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  return { code: outputFiles[0].text, sources: Object.keys(metafile.inputs) };
}
