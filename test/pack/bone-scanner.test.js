import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAnimation } from '../../src/pack/definitions/animation.js';
import { scanBones } from '../../src/pack/definitions/bone-scanner.js';
import { warnOfMisspeltKeys } from '../../src/pack/definitions/misspelt-keys.js';
import { Reader } from '../../src/pack/definitions/reader.js';
import { parseBare } from '../../src/pack/json/parse.js';

const mostly = (usual, odd) =>
  fc.oneof(
    { weight: 24, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );
const objectOf = (members) => `{ ${members.map(([key, value]) => `"${key}" : ${value}`).join(',\r\n\t')}}`;
const object = (key, value) => fc.array(fc.tuple(key, value), { maxLength: 2 }).map(objectOf);

const scalar = mostly(
  ['0', '-0', '1', '-12.5', '0.1234567890123456789', '"q.anim_time * 2"', '" 7 "', '""'],
  ['1e2', '1E-2', '.5', '5.', '+1', 'true', 'null', '{}', '"a\r\nb"', '"\\u0031"', '1'.repeat(40)],
);
const list = (length) =>
  fc.array(scalar, { minLength: length, maxLength: length }).map((items) => `[${items.join(', ')}]`);
const vector = fc.oneof(
  { weight: 20, arbitrary: list(3) },
  { weight: 4, arbitrary: scalar },
  list(2),
  list(4),
);
const mode = mostly(['"catmullrom"', '"step"', '"linear"'], ['"other"', '3']);
const detail = fc.oneof(
  fc.tuple(mostly(['pre', 'post'], ['vector', 'Post']), vector),
  fc.tuple(fc.constant('lerp_mode'), mode),
);
const key = fc.oneof(vector, fc.array(detail, { maxLength: 3 }).map(objectOf));
const time = mostly(['0.0', '0.25', '1', '2.5', '-1'], ['1.0', '1e1', ' 3', '.5', '1.2.3', 'post', '']);
const channel = fc.oneof(vector, object(time, key));
const bone = object(mostly(['rotation', 'position', 'scale'], ['rot', '0.5', 'relative_to']), channel);
const bones = object(mostly(['head', '7', 'Tail', 'leg', '3'], ['bones']), bone);
const neighbour = mostly(
  ['"loop": true'],
  ['"bones": {}', '"bones": null', '"note": { "bones": {} }', '"bone": 1'],
);

/** Places are compared by their keys. */
const summary = (animation, { diagnostics }) => ({
  animation: JSON.stringify(animation, (name, value) =>
    name === 'file' ? undefined : Object.is(value, -0) ? '-0' : value,
  ),
  diagnostics: diagnostics.map((each) => JSON.stringify(each)).sort(),
});

test('bones that are taken from the text are those that the parsed JSON gives, with the same warnings', () => {
  let scannedCount = 0;
  const dialects = fc.constantFrom('game', 'mod');
  const property = fc.property(neighbour, bones, neighbour, dialects, (before, own, after, dialect) => {
    const text = `{${before}, "bones": ${own}, ${after}}`;
    const place = { file: { name: 'a.json', molangVersion: 0, dialect, text } };
    const read = (reader, json, scanned) => {
      warnOfMisspeltKeys(reader, 'animation', json, place);
      return summary(readAnimation(reader, 'a', json, place, scanned), reader);
    };
    const reader = new Reader();
    const scanned = scanBones(reader, text, place);
    if (!scanned) return void expect(reader.diagnostics).toEqual([]);
    if (scanned.bones.some(({ rotation }) => rotation?.form === 'keys')) scannedCount++;
    expect(read(reader, scanned.rest, scanned.bones)).toEqual(read(new Reader(), parseBare(text)));
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(scannedCount).toBeGreaterThan(50);
});
