import path from 'node:path';
import { expect, test } from 'vitest';
import { clipOptionsChooser } from '../../src/config/clip-options.js';
import { resolveSettings } from '../../src/config/settings.js';
import { bakeCli, mobFiles, writeFiles, writePack } from '../support/index.js';

async function resolved(call, config = {}) {
  const file = path.join(writeFiles({ 'config.json': config }), 'config.json');
  const { recipe } = await resolveSettings({ inputs: ['pack'], config: file, ...call });
  return { formats: recipe.formats, ...clipOptionsChooser(recipe)('a:b') };
}

test('a preset chooses formats and clip options', async () => {
  const clips = { inContext: true, distinct: true, shortNames: true, closeLoops: true };
  expect(await resolved({ for: 'blender' })).toMatchObject({ formats: ['glb'], essential: true, ...clips });
  expect(await resolved({}, { for: 'three' })).toMatchObject({ formats: ['glb', 'program'], ...clips });
  const godot = await resolved({ for: 'godot' }, { for: 'three' });
  expect([godot.formats, godot.essential]).toEqual([['godot4'], undefined]);
});

test('options of the call and of the config file outrank it', async () => {
  const options = await resolved(
    { for: 'blender', distinct: false },
    { formats: ['json'], closeLoops: false },
  );
  expect(options).toMatchObject({ formats: ['json'], distinct: false, closeLoops: false, inContext: true });
});

test('a --no- flag takes one option back, and a glob that matches only an alias still matches', () => {
  const pack = writePack(
    mobFiles('a', { animations: { pose: { loop: true, bones: { head: { position: 1 } } } } }),
  );
  const flags = ['--for', 'blender', '--no-essential', '--format', 'json'];
  const run = bakeCli([pack, ...flags, '--clip', 'scenario/idle', '--clip', 'scenario/walk']);
  expect(run.index.diagnostics).toEqual([]);
  expect(run.json('test:a').clips).toMatchObject([
    { name: 'idle', aliases: ['scenario/idle', 'scenario/walk'] },
  ]);
});
