import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { bakeCli, mobFiles, writeFiles, writePack } from '../support/index.js';

const posed = (rotation) => ({ loop: true, bones: { head: { rotation } } });
const probe = { animations: { show: posed(['v.x', "q.property('test:coat') == 'red'", 0]) } };
const pack = writePack({
  ...mobFiles('a', probe),
  ...mobFiles('b', probe),
  ...mobFiles('sitter', {
    animations: { stand: posed([0, 0, 1]), sit: posed([40, 0, 1]) },
    controllers: {
      pose: {
        states: {
          default: {
            animations: ['stand'],
            transitions: [{ sitting: 'q.is_sitting' }],
            blend_transition: 0.4,
          },
          sitting: { animations: ['sit'] },
        },
      },
    },
  }),
});

function bakeWith(config, ...args) {
  const file = path.join(
    writeFiles({ 'config.json': { fps: 10, formats: ['json'], ...config } }),
    'config.json',
  );
  const run = bakeCli([pack, '--config', file, ...args]);
  expect(run.status, run.stderr).toBe(0);
  return (id, name) => run.json(id).clips.find((clip) => clip.name === name);
}

/** One axis of the head's rotation, frame by frame. */
const head = (clip, axis = 0) =>
  clip.poses[0].tracks.head.rotation
    .filter((_, index) => index % 3 === axis)
    .map((value) => +value.toFixed(3));

const play = (set, rest) => bakeWith({ scenarios: { go: { set, ...rest } } })('test:a', 'scenario/go');

describe('a scenario', () => {
  it('steps on the frame of each time, and lasts a second past the last', () => {
    const clip = play({ 'v.x': { steps: { 0.7: -2, 0: 1, 0.3: '2 + 3' } } });
    expect(clip).toMatchObject({ frameCount: 18 });
    expect(clip.loop).not.toBe(true);
    expect(head(clip).slice(0, 9)).toEqual([1, 1, 1, 5, 5, 5, 5, -2, -2]);
  });

  it('ramps between its times, and holds before and after them', () => {
    const clip = play({ 'v.x': { ramp: { 0: 2, 0.2: 2, 0.6: 10, 0.8: 0 } } }, { duration: 1, warmup: 1 });
    expect(head(clip)).toEqual([2, 2, 2, 4, 6, 8, 10, 5, 0, 0, 0]);
  });

  it('steps through strings', () => {
    const clip = play(
      { 'v.x': 1e-7, "q.property('test:coat')": { steps: { 0: "'grey'", 0.2: "'red'" } } },
      { duration: 0.3 },
    );
    expect(head(clip, 1)).toEqual([0, 0, 1, 1]);
  });

  it('takes a timeline of more keys than Molang may nest', () => {
    const frames = Array.from({ length: 601 }, (_, frame) => frame);
    const steps = Object.fromEntries(frames.map((frame) => [frame / 10, frame]));
    expect(head(play({ 'v.x': { steps } }, { duration: 60 }))).toEqual(frames);
  });

  it('bakes a change of state with its cross-fade, for the entities that it names', () => {
    const sit = {
      entities: ['sitter'],
      duration: 1,
      set: { 'q.is_sitting': { steps: { 0: false, 0.3: true } } },
    };
    const clipOf = bakeWith({ scenarios: { sit } });
    const clip = clipOf('test:sitter', 'scenario/sit');
    expect(head(clip)).toEqual([0, 0, 0, 0, 10, 20, 30, 40, 40, 40, 40]);
    expect(clip.events).toContainEqual({ type: 'state', name: 'pose/sitting', time: expect.closeTo(0.3, 3) });
    expect(clipOf('test:a', 'scenario/sit')).toBeUndefined();
  });
});

it('gives inputs to chosen entities, beneath --set', () => {
  const config = { set: { 'v.x': 1 }, overrides: [{ entities: ['test:b'], set: { 'variable.x': 2 } }] };
  const values = (clipOf) => ['test:a', 'test:b'].map((id) => head(clipOf(id, 'scenario/idle'))[0]);
  expect(values(bakeWith(config))).toEqual([1, 2]);
  expect(values(bakeWith(config, '--set', 'V.X=3'))).toEqual([3, 3]);
});

it('a bare query in --set outranks its forms in the file and in a scenario', () => {
  const set = { "q.property('test:coat')": "'grey'" };
  const clipOf = (config) => bakeWith(config, '--set', "q.property='red'")('test:a', 'scenario/idle');
  expect(head(clipOf({ set }), 1)).toEqual([1]);
  expect(head(clipOf({ scenarios: { idle: { set } } }), 1)).toEqual([1]);
});
