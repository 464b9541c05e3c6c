import { expect, it } from 'vitest';
import { evaluate } from '../../src/vm/evaluate.js';
import { readCases } from '../cases/index.js';

it.each(readCases('molang'))('$topic: $expr', ({ expr, version, code, value: expected }) => {
  const { value, diagnostics } = evaluate(expr, { engineVersion: version });
  expect(diagnostics.map((each) => each.code)).toEqual(code ? [code] : []);
  if (expected !== undefined)
    expect(Math.abs(value - expected)).toBeLessThanOrEqual(1e-4 * Math.max(1, Math.abs(expected)));
});
