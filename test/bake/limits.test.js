import { describe, expect, it } from 'vitest';
import { Refusal } from '../../src/diagnostics/diagnostic.js';
import { play, ramp, turning } from './rig.js';

const refusal = (limit) => ({
  severity: 'error',
  code: 'limit-exceeded',
  message: expect.stringContaining(`--limit ${limit}=`),
});
const namesOf = ({ baked }) => baked.clips.map(({ name }) => name);
const BOTH = ['animation/a', 'animation/b'];

describe('limits', () => {
  it('molangDepth refuses one expression', () => {
    const spec = { animations: { a: turning('((((5))))'), b: turning('1 + 1') } };
    expect(play(spec, { limits: { molangDepth: 5 } })).toMatchObject({ diagnostics: [] });
    const { turns, diagnostics } = play(spec, { limits: { molangDepth: 4 } });
    expect(diagnostics).toMatchObject([refusal('molangDepth')]);
    expect(turns([0])).toEqual([2]);
  });

  it.each([
    ['calls', (levels) => `${'math.abs('.repeat(levels)}q.life_time${')'.repeat(levels)}`],
    ['a chain', (levels) => `q.life_time${' + 0'.repeat(levels)}`],
  ])('molangDepth can be raised for %s, but not past what the stack holds', (_, nested) => {
    const raised = (levels) =>
      play({ animations: { a: turning(nested(levels)) } }, { limits: { molangDepth: 1e9 } });
    expect(raised(511).turns([1])).toEqual([1]);
    expect(raised(50_000).codes).toEqual(['molang-syntax']);
  });

  it('frameSteps counts afresh on each frame, and grows with the passes', () => {
    const looping = (passes) => ({
      animations: { a: turning(`t.n = 0; loop(${passes}, { t.n = t.n + 1; }); return t.n;`) },
    });
    const limits = { frameSteps: 50_000 };
    expect(play(looping(1000), { limits }).turns([0, 2])).toEqual([1000, 1000]);
    expect(play(looping(50_000), { limits }).diagnostics).toMatchObject([refusal('frameSteps')]);
  });

  it.each([
    ['a count of NaN', 'loop(math.sqrt(-1), { v.x = 1; });'],
    ['a count too large to count down', 'loop(1e30, { v.x = 1; });'],
    ['nested loops', 'loop(9999, { loop(9999, { loop(9999, { v.x = 1; }); }); });'],
    ['a loop that throws many dice', 'loop(2000, { v.x = math.die_roll(4000, 0, 1); });'],
  ])('frameSteps ends %s, names the place, and spares the other clips', (_, molang) => {
    const baked = play(
      { animations: { a: turning(molang), b: ramp() } },
      { clip: BOTH, limits: { frameSteps: 100_000 } },
    );
    expect(namesOf(baked)).toEqual(['animation/b']);
    expect(baked.diagnostics).toMatchObject([
      { ...refusal('frameSteps'), path: expect.stringContaining('rig.a') },
    ]);
  });

  it('clipFrames bounds a clip and its warm-up', () => {
    const spec = { animations: { a: ramp() } };
    expect(play(spec, { limits: { clipFrames: 41 } }).clip.frameCount).toBe(41);
    expect(play(spec, { limits: { clipFrames: 40 } }).diagnostics).toMatchObject([refusal('clipFrames')]);
    expect(play(spec, { warmup: 1e9 }).diagnostics).toMatchObject([refusal('clipFrames')]);
  });

  it('clipFrames refuses an endless animation and spares the others', () => {
    const baked = play(
      { animations: { a: ramp({ loop: false, animation_length: 1e9 }), b: ramp() } },
      { clip: BOTH, duration: undefined },
    );
    expect(namesOf(baked)).toEqual(['animation/b']);
    expect(baked.diagnostics).toMatchObject([refusal('clipFrames')]);
  });

  it('clipBytes counts the channels that move', () => {
    const spec = { animations: { a: ramp(), b: ramp({}, 'tail'), c: turning(5, {}, 'body') } };
    const bytes = 2 * 41 * 12;
    expect(play(spec, { limits: { clipBytes: bytes } }).diagnostics).toEqual([]);
    expect(play(spec, { limits: { clipBytes: bytes - 1 } }).diagnostics).toMatchObject([
      refusal('clipBytes'),
    ]);
  });

  it('clipBytes counts events too', () => {
    const spec = { controllers: { c: { states: { default: { transitions: [{ default: '1' }] } } } } };
    expect(play(spec, { duration: 100, limits: { clipBytes: 10_000 } }).diagnostics).toMatchObject([
      refusal('clipBytes'),
    ]);
  });

  it('players counts every reference, and each short name once more', () => {
    const spec = { animations: { a: turning(1) }, scripts: { animate: ['a', 'a', 'a'] } };
    expect(play(spec, { limits: { players: 4 } }).turns([0])).toEqual([3]);
    expect(() => play(spec, { limits: { players: 3 } })).toThrow(Refusal);
  });

  it('players refuses controllers that double at each level', () => {
    const level = (index) => [
      `c${index}`,
      { states: { default: { animations: index < 60 ? [`c${index + 1}`, `c${index + 1}`] : [] } } },
    ];
    const controllers = Object.fromEntries(Array.from({ length: 61 }, (_, index) => level(index)));
    expect(() => play({ controllers })).toThrow(/--limit players=/);
  });

  it('are far above a 720-second clip and 5,000 bones', () => {
    expect(play({ animations: { a: ramp() } }, { duration: 720, fps: 60 }).turns([719.5])[0]).toBeCloseTo(
      50,
      2,
    );
    const bones = Array.from({ length: 5000 }, (_, index) => ({
      name: `b${index}`,
      parent: index ? `b${index - 1}` : undefined,
    }));
    const moved = Object.fromEntries(
      bones.map(({ name }, index) => [name, { rotation: [`q.life_time * ${index}`, 0, 0] }]),
    );
    expect(play({ bones, animations: { a: { loop: true, bones: moved } } }).turns([2], 'b4999')).toEqual([
      9998,
    ]);
  });
});

describe('cycles', () => {
  const playing = (...animations) => ({ states: { default: { animations } } });

  it.each([
    ['itself', { c: playing('a', 'c') }],
    ['another that plays it', { c: playing('d'), d: playing('a', 'c') }],
  ])('a controller that plays %s is cut there, with a warning', (_, controllers) => {
    const { turns, codes } = play({ animations: { a: turning(3) }, controllers });
    expect([turns([1]), [...new Set(codes)]]).toEqual([[3], ['controller-cycle']]);
  });

  it('controllers nest a hundred deep', () => {
    const controllers = Object.fromEntries(
      Array.from({ length: 100 }, (_, index) => [`c${index}`, playing(index < 99 ? `c${index + 1}` : 'a')]),
    );
    const { turns, codes } = play({ animations: { a: turning(3) }, controllers });
    expect([turns([1]), codes]).toEqual([[3], []]);
  });

  const texture = (textures) => {
    const { clip, codes } = play({
      description: { textures: { skin: 'skin' } },
      render: { arrays: { textures }, textures: ['array.a0[q.variant]'] },
    });
    return [clip.poses[0].draws[0].textures[0][0].value, codes];
  };

  it.each([
    ['itself', { 'array.a0': ['array.a0', 'texture.skin'] }],
    ['another that holds it', { 'array.a0': ['array.b'], 'array.b': ['array.a0', 'texture.skin'] }],
    ['one of its own elements', { 'array.a0': ['array.a0[0]', 'texture.skin'] }],
  ])('an array that holds %s is cut there, with a warning', (_, arrays) => {
    expect(texture(arrays)).toEqual(['skin', ['unknown-resource']]);
  });

  const levels = (count, element) =>
    Object.fromEntries(
      Array.from({ length: count + 1 }, (_, index) => [
        `array.a${index}`,
        index < count ? element(`array.a${index + 1}`) : ['texture.skin'],
      ]),
    );

  it('arrays that choose twice from the next, level after level, end', () => {
    expect(texture(levels(40, (next) => [`${next}[q.variant]`, `${next}[q.mark_variant]`]))).toEqual([
      'skin',
      [],
    ]);
  });

  it('arrays that double at each level end', () => {
    expect(texture(levels(24, (next) => [next, next]))[0]).toBe('skin');
  });
});
