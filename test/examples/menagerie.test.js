import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { bakeCli, EXAMPLE, readTree, ROOT, scratch } from '../support/index.js';

describe('the example', () => {
  let run;
  beforeAll(() => {
    const config = path.join(ROOT, 'examples', 'bonebake.config.json');
    run = bakeCli(['--config', config, '--format', 'json,glb', '--strict']);
  });

  test('bakes without a warning, with every state reached and every loop clean', () => {
    expect([run.status, run.index.diagnostics]).toEqual([0, []]);
    const clips = run.index.entities.flatMap(({ id }) => run.json(id).clips.map((clip) => ({ id, ...clip })));
    expect(clips.length).toBeGreaterThan(40);
    const flawed = clips.filter(({ reached, seamless }) => reached === false || seamless === false);
    expect(flawed.map(({ id, name }) => `${id} ${name}`)).toEqual([]);
  });

  test('has a scenario that trots, flies, lands and sits', () => {
    const { events } = run
      .json('menagerie:emberling')
      .clips.find(({ name }) => name === 'scenario/short_flight');
    const states = events.filter(({ type, time }) => type === 'state' && time > 0).map(({ name }) => name);
    expect(states.filter((name) => name !== 'ground/stand')).toEqual([
      'ground/trot',
      'flight/flying',
      'flight/landed',
      'ground/sit',
    ]);
  });

  test('has the textures and sounds that its scripts make', () => {
    const made = scratch();
    fs.cpSync(EXAMPLE, made, { recursive: true, filter: (file) => !/\.(png|wav)$/.test(file) });
    execFileSync(process.execPath, [path.join(ROOT, 'examples', 'art', 'make.js'), made]);
    expect(readTree(made)).toEqual(readTree(EXAMPLE));
  });
});
