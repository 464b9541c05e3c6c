import { expect, it } from 'vitest';
import { evaluate } from '../../src/vm/evaluate.js';
import { readCases } from '../cases/index.js';

it.each(readCases('molang'))('$topic: $expr', ({ expr, version, error, value: expected }) => {
  const { value, diagnostics } = evaluate(expr, { engineVersion: version });
  if (error) expect(diagnostics).not.toEqual([]);
  else expect(Math.abs(value - expected)).toBeLessThanOrEqual(1e-4 * Math.max(1, Math.abs(expected)));
});
