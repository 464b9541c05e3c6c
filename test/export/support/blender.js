// Headless Blender, as a judge of a glb.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { readJson, writeFiles } from '../../support/files.js';

const BLENDER = process.env.BLENDER_PATH || 'blender';

export const HAS_BLENDER = !spawnSync(BLENDER, ['--version']).error;
export const NO_BLENDER = 'Blender is not installed (put it on PATH or set BLENDER_PATH)';

/** Runs probe.py on the jobs: `{ file, samples: [{ clip, time }] }`. Points come back in the glb's own space. */
export function probeInBlender(jobs) {
  const folder = writeFiles({ 'jobs.json': jobs });
  const script = fileURLToPath(new URL('probe.py', import.meta.url));
  const files = ['jobs.json', 'results.json'].map((name) => path.join(folder, name));
  const { status, stdout, stderr } = spawnSync(
    BLENDER,
    ['--background', '--factory-startup', '--python-exit-code', '1', '--python', script, '--', ...files],
    { encoding: 'utf8', timeout: 100_000 },
  );
  if (status !== 0) throw new Error(`Blender failed:\n${stdout}${stderr}`);
  return readJson(files[1]);
}
