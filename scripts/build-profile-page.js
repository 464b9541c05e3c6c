import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { DIST, replaceFile, ROOT } from './build/dist.js';

const SOURCE = path.join(ROOT, 'src', 'profile', 'page');

/** The page of `profile --html`, with its script and styles inside. The command only adds the report. */
export async function buildProfilePage() {
  const bundle = async (name) => {
    const options = { bundle: true, target: 'es2022', minify: true, write: false, logLevel: 'silent' };
    const { outputFiles } = await build({ ...options, entryPoints: [path.join(SOURCE, name)] });
    return outputFiles[0].text;
  };
  const [script, style] = await Promise.all(['main.ts', 'page.css'].map(bundle));
  const page = fs
    .readFileSync(path.join(SOURCE, 'index.html'), 'utf8')
    .replace('<!-- style -->', () => `<style>${style}</style>`)
    .replace('<!-- script -->', () => `<script>${script}</script>`);
  replaceFile(path.join(DIST, 'profile.html'), page);
}
