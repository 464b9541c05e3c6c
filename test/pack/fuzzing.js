// Ways to damage a file, and what must hold for whatever is read from it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { locate } from '../../src/pack/place.js';

/** `FUZZ_RUNS=3000 npx vitest run test/pack/fuzz` is the long run; `FUZZ_SEED` takes another path. */
const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
const seed = Number(process.env.FUZZ_SEED ?? 1);
export const fuzz = (name, arbitrary, check) =>
  test(name, { timeout: Infinity }, () =>
    fc.assert(
      fc.asyncProperty(arbitrary, async (value) => check(value)),
      { numRuns, seed },
    ),
  );

export const position = fc.noBias(fc.nat(1e6));
const TOKENS = [
  ...'{}[],:"\\/*-+.e01 \n\r\t\0é',
  '//',
  '/*',
  '*/',
  '"a"',
  'true',
  'null',
  '1e999',
  '\\u00',
  '\ufeff',
];
export const splices = fc.array(fc.tuple(position, fc.nat(3), fc.constantFrom('', ...TOKENS)), {
  minLength: 1,
  maxLength: 3,
});
export const spliced = (text, edits) =>
  edits.reduce(
    (now, [at, count, token]) => now.slice(0, at % now.length) + token + now.slice((at % now.length) + count),
    text,
  );

function slots(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...slots(value[key])]);
}

/** What the baker relies on without checking. */
export function expectSound(value, key) {
  if (typeof value === 'number' && !Number.isFinite(Math.fround(value))) expect.fail(`${key} is ${value}`);
  if (value === null) expect.fail(`${key} is null`);
  if (typeof value !== 'object') return;
  if (key === 'place') return void (locate(value).line >= 1 || expect.fail('a place has no line'));
  if (key === 'keys')
    expect(value.length > 0 && value.every(({ time }, n) => n === 0 || time > value[n - 1].time)).toBe(true);
  if (['pre', 'post', 'pivot', 'origin'].includes(key))
    expect(value.filter((each) => each !== undefined)).toHaveLength(3);
  if (value.cubes) expect(value.name).toBeTypeOf('string');
  if (value.bones?.[0]?.cubes) expect(value.bones.every(({ parent }, index) => parent < index)).toBe(true);
  if (value.states) {
    const targets = value.states.flatMap(({ transitions }) => transitions.map(({ target }) => target));
    expect([value.initialState, ...targets].every((index) => index in value.states)).toBe(true);
  }
  for (const [name, child] of value instanceof Map ? value : Object.entries(value))
    expectSound(child, value instanceof Map ? '' : name);
}

export const oddValue = fc.oneof(
  fc.constantFrom(
    null,
    true,
    -1,
    0,
    1e300,
    '',
    ' ',
    '1',
    'q.x',
    'head',
    '__proto__',
    'geometry.mob',
    [],
    {},
    [[]],
    [null],
    [{}],
    { vector: {} },
  ),
  fc.jsonValue({ maxDepth: 2 }),
);
export const mutation = fc.tuple(
  position,
  fc.constantFrom('replace', 'delete', 'graft', 'rename'),
  oddValue,
  position,
);

/** A copy of `{ name: json }` with each mutation made. */
export function mutated(originals, mutations) {
  const files = structuredClone(originals);
  for (const [at, action, value, other] of mutations) {
    const all = Object.values(files).flatMap(slots);
    const [owner, key] = all[at % all.length];
    const [donor, donorKey] = all[other % all.length];
    if (action === 'rename' && !Array.isArray(owner)) owner[donorKey] = structuredClone(owner[key]);
    if (action === 'replace' || action === 'graft')
      owner[key] = structuredClone(action === 'graft' ? donor[donorKey] : value);
    else delete owner[key];
  }
  return files;
}
