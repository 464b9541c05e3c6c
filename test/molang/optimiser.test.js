import { describe, expect, it } from 'vitest';
import { disassemble, evaluate } from '../../src/vm/evaluate.js';

const listing = (source) => disassemble(source).map((line) => line.replace(/^\s*\d+\s+/, '').trim());
const opcodes = (source) => listing(source).map((line) => line.replace(/^r\d+ = /, '').split(' ')[0]);
const count = (opcode, source) => opcodes(source).filter((one) => one === opcode).length;

describe('folding', () => {
  it.each([
    ['2 + 3 * 4', '14'],
    ['math.cos(180) * math.pow(2, 3)', '-8'],
    ['16777216 + 1 - 16777216', '0'],
    ["'oak' == 'Oak' ? q.health : 'ash'", "'ash'"],
    ['0 && q.health', '0'],
    ['t.a = 3; t.b = t.a * t.a; return t.b;', '9'],
    ['t.a ?? 5', '5'],
    ['-(-q.health) * 1 / 1', 'query.health'],
    ['q.is_baby ? q.health : q.health', 'query.health'],
    ['math.sin(q.health); return 1;', '1'],
  ])('leaves only a return of %s', (source, value) => {
    expect(listing(source)).toEqual([`Return ${value}`]);
  });

  it.each([
    ['q.health * 0', 'Mul'],
    ['q.health + 0', 'Add'],
    ['q.health - q.health', 'Sub'],
    ['q.health == q.health', 'Equal'],
  ])('keeps %s, which NaN or -0 would tell from the shortcut', (source, opcode) => {
    expect(opcodes(source)).toEqual([opcode, 'Return']);
  });

  it('does not regroup constants, which would round otherwise', () => {
    expect(count('Mul', 'q.health * 0.1 * 3')).toBe(2);
  });

  it('divides by a constant, where the game multiplies by its reciprocal', () => {
    expect(listing('q.health / 3')).toEqual(['r0 = Ratio query.health, 3', 'Return r0']);
    expect(evaluate('41 / 41').value).toBe(1);
  });
});

describe('sharing', () => {
  it('computes a term once, however it is spelled', () => {
    const source = 'math.sin(q.health * 90) - Math.SIN(90.0f * query.health)';
    expect(opcodes(source)).toEqual(['Mul', 'Sin', 'Sub', 'Return']);
  });

  it('never merges random calls', () => {
    expect(count('Draw', 'math.random(0, 1) - math.random(0, 1)')).toBe(2);
  });

  it('does not share across an assignment', () => {
    expect(count('Sin', 't.a = math.sin(v.x); v.x = v.x + 1; return t.a + math.sin(v.x);')).toBe(2);
  });

  it('stores a variable once, and a temp never', () => {
    expect(listing('t.a = 2; v.x = 1; v.x = t.a;')).toEqual(['Store variable.x, 2, 1', 'Return 0']);
  });
});

describe('instructions', () => {
  it('fuses a product into its only sum', () => {
    expect(listing('5 + q.health * 2')).toEqual(['r0 = MulAdd query.health, 2, 5', 'Return r0']);
    expect(count('MulAdd', '(5 + q.health * 2) / (q.health * 2)')).toBe(0);
  });

  it('turns a conditional into a select, and jumps only in a loop', () => {
    expect(opcodes('q.is_baby ? q.health : 2')).toEqual(['Select', 'Return']);
    expect(count('Repeat', 'loop(3, { v.x = v.x + 1; v.x > 1 ? break; });')).toBe(1);
  });

  it('reuses a register once its value is dead', () => {
    const source = Array.from({ length: 50 }, (_, index) => `math.sin(q.health + ${index})`).join(' - ');
    expect(
      new Set(
        listing(source)
          .join(' ')
          .match(/\br\d+/g),
      ),
    ).toEqual(new Set(['r0', 'r1']));
  });
});
