import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinParts, splitParts } from '../../src/live/format.js';
import { openProgram, ProgramError } from '../../src/live/index.js';
import { loadRig } from '../bake/rig.js';
import { runs } from '../vm/support.js';
import { compile, turnOf } from './support.js';
import { playToads, TOAD, TOADS_SEEN } from './toad.js';

const fixture = (name) => new Uint8Array(fs.readFileSync(new URL(`../fixtures/${name}`, import.meta.url)));
const toad = compile(loadRig(TOAD));
const [vm, image, json] = splitParts(toad);

/** The code of the `ProgramError` that opening throws. Any other outcome fails the test. */
async function refusalOf(bytes) {
  const thrown = await openProgram(bytes).then(
    () => 'it opened',
    (error) => error,
  );
  expect(thrown).toBeInstanceOf(ProgramError);
  return thrown.code;
}

test("a program of version 1 plays as it did, beside one of today's", async () => {
  for (const bytes of [fixture('toad-v1.bbprogram'), toad])
    expect(await playToads(openProgram, bytes)).toEqual(TOADS_SEEN);
});

test('a program opens from any buffer or view, which may change afterwards', async () => {
  const shared = new Uint8Array(new SharedArrayBuffer(toad.length + 3));
  shared.set(toad, 3);
  for (const bytes of [toad.slice().buffer, Buffer.from(toad), shared.subarray(3)])
    expect(await playToads(openProgram, bytes)).toEqual(TOADS_SEEN);

  const reused = toad.slice();
  const opening = openProgram(reused);
  reused.fill(0);
  const program = await opening;
  const mob = program.spawn();
  program.step(0);
  expect(turnOf(mob)).toBe(5);
  await expect(openProgram('toad.bbprogram')).rejects.toThrow(TypeError);
});

test('what is no program, or a newer one, is told apart', async () => {
  const page = new TextEncoder().encode('<!doctype html><title>Not found</title>');
  const cases = [
    new Uint8Array(0),
    page,
    fixture('crane-v1.bbcache'),
    toad.with(8, 2),
    Uint8Array.from([...toad, 0]),
  ];
  expect(await Promise.all(cases.map(refusalOf))).toEqual([
    'not-a-program',
    'not-a-program',
    'not-a-program',
    'newer-version',
    'damaged',
  ]);
});

test('a program that is cut short anywhere is refused', async () => {
  const check = async (length) => (await refusalOf(toad.subarray(0, length))) === 'truncated';
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: toad.length - 1 }), check), runs(200));
});

test('so is one with any bytes changed', async () => {
  const place = fc.oneof(fc.nat(31), fc.nat(toad.length - 1));
  const changes = fc.uniqueArray(fc.tuple(place, fc.integer({ min: 1, max: 255 })), {
    minLength: 1,
    maxLength: 4,
    selector: ([at]) => at,
  });
  const check = async (flips) => {
    const bytes = toad.slice();
    for (const [at, bits] of flips) bytes[at] ^= bits;
    await refusalOf(bytes);
  };
  await fc.assert(fc.asyncProperty(changes, check), runs(400));
});

test('so are parts that are wrong under a right checksum', async () => {
  const emptyModule = vm.subarray(0, 8);
  const text = (source) => new TextEncoder().encode(source);
  const cases = [
    [vm.subarray(0, 1000), image, json],
    [emptyModule, image, json],
    [vm, new Uint8Array(64).fill(127), json],
    ...['', 'null', '[]', '{"id":'].map((source) => [vm, image, text(source)]),
  ];
  for (const parts of cases) expect(await refusalOf(joinParts(parts))).toBe('damaged');
});

test('a description with any value replaced is refused, or plays', async () => {
  const pathsIn = (value) =>
    Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, inner]) => [
      [key],
      ...pathsIn(inner).map((path) => [key, ...path]),
    ]);
  const parse = () => JSON.parse(new TextDecoder().decode(json));
  const junk = fc.constantFrom(undefined, null, -2, 0, 1, 0.5, 1e9, '', 'x', [], [[]], {}, [{}]);
  const check = async (path, value) => {
    const description = parse();
    path.slice(0, -1).reduce((inner, key) => inner[key], description)[path.at(-1)] = value;
    const program = await openProgram(
      joinParts([vm, image, new TextEncoder().encode(JSON.stringify(description))]),
    ).catch((thrown) => {
      expect(thrown).toMatchObject({ name: 'ProgramError', code: 'damaged' });
    });
    if (!program) return;
    const mob = program.spawn();
    for (const name of ['query.is_jumping', 'query.is_baby', 'variable.tilt']) mob.set(name, 1);
    program.step(0);
    program.step(1);
    expect(mob.error).toBeUndefined();
    for (const look of ['draws', 'states', 'events', 'inspect']) mob[look]();
    for (const geometry of program.skeletons.keys()) mob.pose(geometry).computeMatrices();
    program.dispose();
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...pathsIn(parse())), junk, check), runs(600));
  expect(await playToads(openProgram, toad)).toEqual(TOADS_SEEN);
});
