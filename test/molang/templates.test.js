import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from '../../src/molang/parser.js';
import { NEWEST_RULES, rulesFor } from '../../src/molang/rules.js';
import { templateFor } from '../../src/molang/templates.js';

const DEPTH = 64;
const SHAPES = [
  '#+math.sin(q.anim_time*#*#-#)*#',
  '-# - -(#) * v.leg# / math.pi',
  "q.position(#) == '#' ? v.a : -(-#)",
  't.x = #; loop(#, { v.y = t.x + #; }); return v.y;',
  '#e# + #f + array.skins[#] + true',
  '# # + q.no_such_query(#)',
];
const NUMBERS = ['0', '7', '90', '1.', '.5', '0.125', '00.10', '0.12345678901234567', '1.2.3', '.', ''];

/** The tree that a template stands for, without the ends of its spans. */
const standingFor = (parsed, offsetOf) =>
  JSON.stringify(parsed, (key, value) => {
    if (key === 'end') return undefined;
    return key === 'start' ? offsetOf(value) : Object.is(value, -0) ? '-0' : value;
  });

describe('a template', () => {
  it('stands for each text exactly as its own parse would, whatever came before', () => {
    const numbers = fc.array(fc.constantFrom(...NUMBERS), { minLength: 6, maxLength: 6 });
    const rules = fc.constantFrom(NEWEST_RULES, NEWEST_RULES, NEWEST_RULES, rulesFor(0));
    const property = fc.property(fc.constantFrom(...SHAPES), numbers, rules, (shape, [...left], chosen) => {
      const text = shape.replaceAll('#', () => left.pop());
      const template = templateFor(text, chosen, DEPTH);
      expect(standingFor(template.parsed, (offset) => template.offsetOf(offset))).toBe(
        standingFor(parse(text, chosen, DEPTH), (offset) => offset),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('is shared by texts that differ only in their numbers', () => {
    const of = (text) => templateFor(text, NEWEST_RULES, DEPTH);
    const first = of('math.cos(v.leg1 * 90) - 4');
    expect(of('math.cos(v.leg1 * 12.5) - .25')).toBe(first);
    // Nor does one whose only difference is the lack of a number push it out.
    const difference = of('1-v.a');
    of('-v.a');
    expect(of('2-v.a')).toBe(difference);
    expect(of('math.cos(v.leg2 * 90) - 4')).not.toBe(first);
  });
});
