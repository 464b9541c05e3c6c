import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { withStableSpreads } from '../../scripts/build/spreads.js';

describe('the rewriting of spreads', () => {
  it('keeps values and the order of keys, in nested objects too', () => {
    const script = 'const a = { x: 1, y: 2 }; return { ...{ ...a, z: { ...a, x: 3 } }, ...null, x: 4 };';
    const rewritten = withStableSpreads(script);
    expect(rewritten).not.toBe(script);
    expect(JSON.stringify(new Function(rewritten)())).toBe('{"x":4,"y":2,"z":{"x":3,"y":2}}');
  });

  it('leaves text, patterns and plain copies alone', () => {
    const script =
      'const { a, ...rest } = { ...b }; f("{ ...a, b }", `{ ...a, b }`, [...a, b], { b, ...a });';
    expect(withStableSpreads(script)).toBe(script);
  });

  it('gives equal objects one hidden class', () => {
    const make = withStableSpreads('const make = (x) => ({ ...{ x }, more: 1 });');
    const script = `${make} const made = Array.from({ length: 100 }, (_, x) => make(x));
      console.log(%HaveSameMap(made[98], made[99]));`;
    const printed = execFileSync(process.execPath, ['--allow-natives-syntax', '-e', script]);
    expect(String(printed)).toContain('true');
  });
});
