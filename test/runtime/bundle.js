import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** `bonebake/runtime` or `bonebake/live` as one ES module for a browser, with the source files that went into it. */
export async function bundleRuntime(folder = 'runtime') {
  const { outputFiles, metafile } = await build({
    absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
    entryPoints: [`src/${folder}/index.ts`],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  return { code: outputFiles[0].text, sources: Object.keys(metafile.inputs) };
}
