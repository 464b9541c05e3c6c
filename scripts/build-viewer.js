import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { DIST, replaceFile, ROOT } from './build/dist.js';

const SOURCE = path.join(ROOT, 'src', 'viewer', 'client');
const OUT = path.join(DIST, 'viewer');

/** The viewer's page, styles and script. The script is no module, since a page on `file:` may not load one. */
export async function buildViewer() {
  const licence = fs.readFileSync(path.join(ROOT, 'node_modules', 'three', 'LICENSE'), 'utf8');
  const { outputFiles } = await build({
    entryPoints: [path.join(SOURCE, 'main.ts'), path.join(SOURCE, 'styles', 'index.css')].map((file) => ({
      in: file,
      out: 'viewer',
    })),
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    // The notice travels inside the script, so every copy of the page has it.
    banner: { js: `/*! This file includes three.js, under the following licence.\n\n${licence}*/` },
    legalComments: 'none',
    outdir: OUT,
    write: false,
    logLevel: 'silent',
  });
  for (const file of outputFiles) replaceFile(file.path, file.contents);
  replaceFile(path.join(OUT, 'index.html'), fs.readFileSync(path.join(SOURCE, 'index.html')));
}
