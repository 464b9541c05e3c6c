import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/diagnostics/diagnostic.js';
import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { evaluate } from '../../src/vm/evaluate.js';

/** `§` marks where the diagnostic has to point. */
function expectOne(marked, code, value) {
  const result = evaluate(marked.replace('§', ''));
  expect(result).toMatchObject({
    value,
    diagnostics: [{ severity: 'warning', code, expressionColumn: marked.indexOf('§') + 1 }],
  });
}

describe('text that the game refuses', () => {
  it.each([
    '§',
    '1 + §',
    '1 + §* 2',
    '2§(3)',
    '4 * §(1 + 2',
    '1 + 2§)',
    '1 ? §{ v.x = 1;',
    "1 == §'oak",
    '2 §^ 3',
    '1 + §0x10',
    '1 + §m.sin(1)',
    '1 + §math.sine(1)',
    '1 + §math.clamp(1, 2)',
    '1 + §v.9lives',
    "1 + §'oak'",
    '1; §q.health = 1;',
    'v.x +§= 1;',
    'v.list§[0]',
    'c.a->v.b§->v.c',
    '1 + §q.any(1, 2)',
    '1; §loop(3);',
  ])('is worth 0: %s', (marked) => expectOne(marked, 'molang-syntax', 0));

  it.each([
    ['v.x = 4; return v.x§', 4],
    ['1 * §+4', 4],
    ['§--4', 4],
    ['9 §% 5', 4],
    ['§; return 4;', 4],
    ['v.a = §v.b = 4; return v.a;', 4],
    ['1 ? §v.a = 4; return v.a;', 4],
    ['return 4; §v.a = 1;', 4],
    ['1 +§\u00a03\u200b', 4],
    ['return 4§', 0],
  ])('is evaluated where its meaning is obvious: %s', (marked, value) =>
    expectOne(marked, 'molang-dialect', value),
  );

  it('quotes a character outside the basic plane whole', () => {
    expect(evaluate('1 + 🦊').diagnostics[0].message).toContain('"🦊"');
  });
});

describe('other warnings', () => {
  it.each([
    ['4 + §q.is_bored', 'unknown-query'],
    ['4 + §v.ghost + v.ghost', 'unset-variable'],
    ['4 + §array.skins[0]', 'unknown-resource'],
  ])('%s gives %s', (marked, code) => expectOne(marked, code, 4));

  it('count lines and columns in text with line breaks', () => {
    expect(evaluate('v.x = 1;\r\n  v.y = #;').diagnostics).toMatchObject([{ line: 2, column: 9 }]);
  });
});

describe('limits', () => {
  const { molangDepth } = DEFAULT_LIMITS;
  const REFUSED = { value: 0, diagnostics: [{ severity: 'error', code: 'limit-exceeded' }] };

  it.each([
    ['brackets', (levels) => `${'('.repeat(levels)}1${')'.repeat(levels)}`],
    ['calls', (levels) => `${'math.abs('.repeat(levels)}1${')'.repeat(levels)}`],
    ['a chain', (levels) => `1${' * 1'.repeat(levels)}`],
    ['negations', (levels) => `${'!'.repeat(levels)}0`],
  ])('let %s nest up to molangDepth, and no further', (_, nested) => {
    expect(evaluate(nested(molangDepth - 1))).toEqual({ value: 1, diagnostics: [] });
    expect(evaluate(nested(molangDepth))).toMatchObject(REFUSED);
  });

  it.each([
    '(',
    '{',
    '-',
    '1 ? ',
    '0 ? 0 : ',
    'v.a ?? ',
    'v.a = ',
    'return ',
    'loop(1, {',
    'array.a[',
    'q.log(',
    'c.a->(',
  ])('refuse %s a hundred thousand times over', (opening) =>
    expect(evaluate(`${opening.repeat(100_000)}1`)).toMatchObject(REFUSED),
  );

  it('let a struct be 64 names deep', () => {
    const stored = (parts) => evaluate(`v${'.a'.repeat(parts)} = 4; return v${'.a'.repeat(parts)};`);
    expect(stored(64)).toEqual({ value: 4, diagnostics: [] });
    expect(stored(65)).toMatchObject({ value: 0, diagnostics: [{ code: 'molang-syntax' }] });
  });

  it('put no bound on the number of statements, variables or arguments', () => {
    const numbers = Array.from({ length: 20_000 }, (_, index) => index);
    const assignments = numbers.map((index) => `v.n${index} = q.health + ${index};`).join('');
    expect(evaluate(`${assignments} return v.n19999 * q.any(v.n777, ${numbers});`)).toEqual({
      value: 19_999,
      diagnostics: [],
    });
  });

  it('let a loop pass 1024, and end one that never would', () => {
    expect(evaluate('t.n = 0; loop(100000, { t.n = t.n + 1; }); return t.n;').value).toBe(100_000);
    expect(evaluate('loop(1e30, { v.n = 1; }); return 1;')).toMatchObject(REFUSED);
    expect(evaluate('1 + 1').value).toBe(2);
  });
});

it('a wrong call is a UsageError', () => {
  expect(() => evaluate(4)).toThrow(UsageError);
  expect(() => evaluate('4', { engineVersion: 'latest' })).toThrow(UsageError);
});
