import { describe, expect, it } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { TableArena } from '../../src/bake/table-arena.js';
import { writeCache } from '../../src/export/cache.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { loadRig } from './rig.js';

const waving = (degrees) =>
  loadRig({
    animations: {
      wave: { loop: true, bones: { head: { rotation: [`math.sin(q.life_time * 90) * ${degrees}`, 0, 0] } } },
    },
    animate: ['wave'],
  });
const bytesOf = (entity, options, arena) =>
  Buffer.from(
    writeCache(bakeEntity(entity, { ...DEFAULT_CLIP_OPTIONS, ...options }, undefined, arena).baked),
  );

describe('a table arena', () => {
  it.each([
    ['fit', { duration: 2 }],
    ['partly fit', { duration: 1500, fps: 120, limits: { ...DEFAULT_CLIP_OPTIONS.limits, clipFrames: 1e6 } }],
  ])('changes no byte of entities whose tables %s', (_, options) => {
    const arena = new TableArena();
    const [first, second] = [30, 50].map((degrees) => bytesOf(waving(degrees), options, arena));
    expect(first.equals(second)).toBe(false);
    expect(second.equals(bytesOf(waving(50), options))).toBe(true);
  });

  it('reuses its memory only after a reset', () => {
    const arena = new TableArena();
    const first = arena.copy(Float32Array.of(1, 2));
    arena.copy(Float32Array.of(3, 4));
    expect([...first]).toEqual([1, 2]);
    arena.reset();
    arena.copy(Float32Array.of(5, 6));
    expect([...first]).toEqual([5, 6]);
  });
});
