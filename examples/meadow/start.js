// Bakes the example pack, bundles the page and serves both: `npm run example`. An argument names another folder.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { bake } from 'bonebake';
import { context } from 'esbuild';

const fileOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const [site = fileOf('../../out/meadow')] = process.argv.slice(2);

const { ok, diagnostics } = await bake({
  inputs: [fileOf('../menagerie')],
  out: path.join(site, 'baked'),
  formats: ['glb', 'program'],
  // The programs do the moving, so the models need next to no clips.
  clips: ['scenario/idle'],
  config: false,
});
if (!ok) throw new Error(diagnostics.map(({ message }) => message).join('\n'));

fs.copyFileSync(fileOf('index.html'), path.join(site, 'index.html'));
const bundle = await context({ entryPoints: [fileOf('main.js')], bundle: true, format: 'esm', outdir: site });
const { port } = await bundle.serve({ servedir: site, host: '127.0.0.1' });
console.log(`The meadow is at http://127.0.0.1:${port}/ (Ctrl-C stops)`);
