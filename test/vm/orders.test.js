import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { play, turning } from '../bake/rig.js';
import { entities } from './entities.js';
import { FRAME_COUNTS, runs, stageOf } from './support.js';

it('blocks and time order make the same tables of whole entities', () => {
  const check = (spec, frameCount, warmupFrames) => {
    const simulator = stageOf(spec);
    expect(simulator.runsInBlocks).toBe(true);
    expect(simulator.record(frameCount, { warmupFrames })).toEqual(
      simulator.record(frameCount, { warmupFrames, inTimeOrder: true }),
    );
  };
  fc.assert(fc.property(entities, fc.constantFrom(...FRAME_COUNTS), fc.constantFrom(0, 7), check), runs(100));
});

it('a run leaves nothing behind for the next', () => {
  const check = (spec, other) => {
    const simulator = stageOf(spec);
    const first = simulator.record(40);
    stageOf(other).record(23, { warmupFrames: 5 });
    simulator.record(17, { seed: 1, inTimeOrder: true });
    expect(simulator.record(40)).toEqual(first);
  };
  fc.assert(fc.property(entities, entities, check), runs(20));
});

it('a table holds no -0, which the two would keep on different frames', () => {
  const scale = 'q.life_time < 0.5 ? 0 : q.life_time < 1 ? -0 * q.life_time : 2';
  const simulator = stageOf({ animations: { a: { loop: true, bones: { head: { scale } } } } });
  for (const inTimeOrder of [false, true])
    expect([...simulator.record(20, { inTimeOrder }).poses[0].tracks[0].scale]).toEqual([
      ...Array(48).fill(0),
      ...Array(12).fill(2),
    ]);
});

describe('the choice of path', () => {
  it.each([
    ['q.life_time ? math.random(0, 1) : this', true],
    ['t.x = q.life_time; t.x > 1 ? { return 2; }; return t.x;', true],
    ['v.x = q.life_time; return v.x;', false],
    ['t.x = 0; loop(2, { t.x = t.x + q.life_time; }); return t.x;', false],
  ])('for %s is blocks: %s', (molang, inBlocks) => {
    const { stats } = play({ animations: { a: turning(molang) } });
    expect([stats.blockValues > 0, stats.timeOrderValues > 0]).toEqual([inBlocks, !inBlocks]);
  });
});
