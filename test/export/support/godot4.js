// Headless Godot 4, as the judge of a scene. Debian has none, so it is the one that comes with the real packs.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromiumPath } from '../../support/chromium.js';
import { writeFiles } from '../../support/files.js';
import { SHARED } from '../../support/places.js';

const RUNNER = SHARED && path.join(SHARED, 'tools', 'godot4.mjs');

export const GODOT_4 = {
  name: 'Godot 4',
  format: 'godot4',
  isPresent: Boolean(RUNNER && fs.existsSync(RUNNER) && chromiumPath),
  absence: 'Godot 4 is not at hand (it takes ../shared/tools/godot4.mjs, and Chromium)',
  probe,
};

const ANSWER = 'ANSWER ';

/**
 * Runs probe4.gd on the jobs, in a project of the files in `folder`. They are those of Godot 3's probe, and a
 * job may also have `steps` for its AnimationTree, or be `{ glb }`. Any error or warning that Godot prints is thrown.
 */
async function probe(folder, jobs) {
  process.env.CHROMIUM_PATH = chromiumPath;
  const { runGodot4 } = await import(pathToFileURL(RUNNER).href);
  writeFiles({ 'jobs.json': jobs }, folder);
  const lines = await runGodot4(folder, fs.readFileSync(new URL('probe4.gd', import.meta.url), 'utf8'));
  const answers = lines.filter((line) => line.startsWith(ANSWER));
  const others = lines.filter((line) => !line.startsWith(ANSWER)).join('\n');
  if (/ERROR|WARNING/.test(others) || answers.length !== jobs.length)
    throw new Error(`Godot failed:\n${others}`);
  return answers.map((line) => JSON.parse(line.slice(ANSWER.length)));
}
