import { describe, expect, test } from 'vitest';
import { expectNear, planned, ramp, turning, wave } from './support.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const alone = (a, options) => planned({ animations: { a } }, 'animation/a', options);
const held = ramp({ loop: 'hold_on_last_frame', animation_length: 600 });

describe('a length that means "hold"', () => {
  test('is kept where that is cheap, with a warning that names the clip', () => {
    const { clip, diagnostics } = alone(held);
    expect(clip.duration).toBe(600);
    expect(diagnostics).toMatchObject([{ code: 'long-clip', severity: 'warning', file: expect.any(String) }]);
    expect(diagnostics[0].message).toMatch(/^animation\/a .* 600 s.* --max-duration/);
  });

  test("is cut where an entity's tables would be large", () => {
    const bones = times(40, (index) => ({ name: `b${index}`, pivot: [0, 0, 0] }));
    const a = { ...held, bones: Object.fromEntries(bones.map(({ name }) => [name, held.bones.head])) };
    const animations = Object.fromEntries(times(10, (index) => [`a${index}`, a]));
    const { baked, diagnostics, turns } = planned({ bones, animations }, 'animation/*');
    const tables = baked.clips.flatMap(({ poses }) => poses[0].tracks.map(({ rotation }) => rotation));
    expect(tables.reduce((sum, { byteLength }) => sum + byteLength, 0)).toBeLessThan(2 ** 23);
    expectNear(turns([0.5, baked.clips[0].duration], 'b7'), [50, 100]);
    expect(diagnostics.map(({ message }) => /^(\S+) .* is cut from 600 s/.exec(message)[1])).toEqual(
      baked.clips.map(({ name }) => name),
    );
  });

  test('is not cut before its keys end', () => {
    const bones = times(1000, (index) => ({ name: `b${index}`, pivot: [0, 0, 0] }));
    const rotation = { 0: [0, 0, 0], 27.5: [9, 0, 0] };
    const a = { ...held, bones: Object.fromEntries(bones.map(({ name }) => [name, { rotation }])) };
    expect(planned({ bones, animations: { a } }, 'animation/a').clip.duration).toBe(28);
  });

  test('is not taken for one where the keys go on throughout', () => {
    const rotation = Object.fromEntries(times(61, (index) => [index * 10, [index, 0, 0]]));
    const { clip, codes } = alone({ bones: { head: { rotation } } });
    expect([clip.duration, codes]).toEqual([600, []]);
  });

  test.each([{ maxDuration: 600 }, { duration: 600 }])('needs no warning with %o', (options) => {
    const { clip, codes } = alone(held, options);
    expect([clip.duration, codes]).toEqual([600, []]);
  });
});

describe('--max-duration', () => {
  test.each([
    ['a held pose', held, 3, { duration: 3, loop: 'hold_on_last_frame', timing: 'given' }],
    ['a loop of keys', ramp({ animation_length: 600 }), 3, { duration: 3, loop: true, timing: 'given' }],
    ['a shorter clip', ramp(), 3, { duration: 1, timing: 'period' }],
    ['a padded wave', turning(wave(180), { animation_length: 600 }), 3, { duration: 2, seamless: true }],
    ['a padded pose', turning(5, { animation_length: 600 }), 3, { duration: 0, timing: 'still' }],
    ['two waves', turning(`${wave(360, 30)} + ${wave(90)}`), 3, { duration: 1, timing: 'main-period' }],
    ['noise', turning('math.random(0, 9)'), 2, { duration: 2, timing: 'open' }],
  ])('bounds %s', (_, a, maxDuration, expected) => {
    expect(alone(a, { maxDuration }).clip).toMatchObject(expected);
  });

  test('leaves a given length alone', () => {
    expect(alone(held, { maxDuration: 1, duration: 2 }).clip.duration).toBe(2);
  });

  test('bakes a clip that would pass the limit on frames', () => {
    const endless = { ...held, animation_length: 1e9 };
    expect(alone(endless).codes).toEqual(['limit-exceeded']);
    expect(alone(endless, { maxDuration: 2 }).clip.duration).toBe(2);
  });
});

test('tables that no limit would allow get other advice than to raise it', () => {
  const limits = { clipFrames: 1e9, clipBytes: 2 ** 33 };
  const [{ code, message }] = alone(ramp(), { duration: 1e7, limits }).diagnostics;
  expect(code).toBe('limit-exceeded');
  expect(message).toMatch(/over 2 GiB.*--max-duration/);
  expect(message).not.toMatch(/--limit/);
});

describe('a loop that would jump far', () => {
  const crystal = (height) => ({
    loop: true,
    bones: { head: { position: [0, wave(230, height), 0], rotation: [0, 'q.anim_time * 60', 0] } },
  });

  test('runs to its true period', () => {
    expect(alone(crystal(8)).clip).toMatchObject({ duration: 36, timing: 'period', seamless: true });
  });

  test('but not for a small jump, nor beyond --max-duration', () => {
    expect(alone(crystal(0.5)).clip.duration).toBeLessThanOrEqual(20);
    expect(alone(crystal(8), { maxDuration: 30 }).clip.duration).toBeLessThanOrEqual(20);
  });

  test('nor beyond a limit', () => {
    const { clip, codes } = alone(crystal(8), { limits: { clipFrames: 700 } });
    expect([clip.seamless, codes]).toEqual([false, []]);
  });
});
