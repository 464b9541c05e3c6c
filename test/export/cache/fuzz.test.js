// FUZZ_RUNS lengthens the run, and FUZZ_SEED gives another one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summariseCache } from '../../../src/inspect/summarise.js';
import { CacheError, openCache } from '../../../src/runtime/index.js';
import { assemble, mend, split } from './damage.js';
import { cacheBytes, crane, CRANE_SHAPES } from './entities.js';
import { signal } from './extras.js';

const SETTINGS = { numRuns: Number(process.env.FUZZ_RUNS ?? 2000), seed: Number(process.env.FUZZ_SEED ?? 6) };
const NO_TIMEOUT = 0;
/** One bit for a frame decodes to three f32. */
const MOST_GROWTH = 96;

const file = fc.constantFrom(
  cacheBytes(crane()),
  cacheBytes(crane(), 0.01, CRANE_SHAPES),
  cacheBytes(signal()),
);
const patch = fc.oneof(
  fc.array(fc.nat(255), { maxLength: 4 }),
  fc.nat(8).map((small) => [small]),
  fc.constantFrom(
    [255, 255, 255, 255, 15],
    [255, 255, 255, 127],
    [7, 0, 0, 0, 0, 0, 0, 248, 127],
    [0, 0, 0, 0],
  ),
);
const edit = fc.record({ at: fc.noBias(fc.nat()), patch, removed: fc.option(fc.nat(5), { freq: 2 }) });
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

function damage(bytes, changes) {
  const result = [...bytes];
  for (const { at, patch, removed } of changes)
    result.splice(at % (result.length + 1), removed ?? patch.length, ...patch);
  return Uint8Array.from(result);
}

/** Either a clear error, or a cache on which everything works. Says whether it opened. */
function exercise(bytes) {
  let cache;
  try {
    cache = openCache(bytes);
  } catch (failure) {
    if (failure instanceof CacheError) return false;
    throw failure;
  }
  expect(summariseCache('fuzz', bytes).sizes.afterRepeats).toBeLessThanOrEqual(bytes.length * MOST_GROWTH);
  for (const geometry of cache.skeletons.keys()) {
    const pose = cache.createPose(geometry);
    for (const clip of cache.clips) {
      for (const time of [-1, 0, 0.15, clip.duration, 1e9]) cache.sample(clip, time, pose).computeMatrices();
      cache.forEachEvent(clip, 0, 10, () => {});
    }
    for (const { name } of pose.bones.flatMap((bone) => bone.locators ?? [])) pose.locatorMatrix(name);
  }
  return true;
}

function fuzz(arbitrary) {
  const outcomes = new Set();
  fc.assert(
    fc.property(arbitrary, (bytes) => void outcomes.add(exercise(bytes))),
    SETTINGS,
  );
  return outcomes;
}

const damagedFile = fc.tuple(file, edits).map(([bytes, changes]) => damage(bytes, changes));

test('a damaged file opens only if the damage changed nothing', { timeout: NO_TIMEOUT }, () => {
  const property = fc.property(file, edits, (bytes, changes) => {
    const damaged = damage(bytes, changes);
    return exercise(damaged) === (Buffer.compare(damaged, bytes) === 0);
  });
  fc.assert(property, SETTINGS);
});

test(
  'a damaged file with its checksum mended gives a result or a clear error',
  { timeout: NO_TIMEOUT },
  () => {
    expect(fuzz(damagedFile.map(mend))).toEqual(new Set([true, false]));
  },
);

test('so does a damaged section in a sound file', { timeout: NO_TIMEOUT }, () => {
  const tag = fc.constantFrom(
    'TEXT',
    'ENTY',
    'ENTY',
    'ENTY',
    'TABL',
    'BYTE',
    'FLTS',
    'loss',
    'jump',
    'alia',
    'unsc',
  );
  const damagedSection = fc.tuple(file, tag, edits).map(([bytes, name, changes]) => {
    const sections = split(bytes);
    return assemble({ ...sections, [name]: damage(sections[name] ?? [], changes) });
  });
  expect(fuzz(damagedSection)).toEqual(new Set([true, false]));
});
