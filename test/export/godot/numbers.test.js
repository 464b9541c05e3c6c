import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fewNumbersText, numbersText } from '../../../src/export/godot/numbers.js';

test('numbers are short, and noise is 0', () => {
  expect(fewNumbersText([0, -0, 1, -0.25, -1e-17, 1e-5, 0.99999999, 1 / 3, 9.75, 65535, -120.1])).toBe(
    '0,0,1,-0.25,0,0.00001,1,0.3333333,9.75,65535,-120.1',
  );
});

test('a number reads back to seven places, or as the same 32-bit float', () => {
  const anySize = fc.oneof(
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => Math.fround(n / 2e8)),
  );
  fc.assert(
    fc.property(anySize, (value) => {
      const read = Number(fewNumbersText([value]));
      return Math.abs(read - value) <= 5.01e-8 || Math.fround(read) === value;
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.for([0, 4095, 4096, 4097, 300_000])('a list of %i is whole', (count) => {
  const values = Float64Array.from({ length: count + 3 }, (_, index) => (index % 64) / 4);
  expect(Buffer.concat(numbersText(values, count)).toString()).toBe(values.subarray(0, count).join());
});
