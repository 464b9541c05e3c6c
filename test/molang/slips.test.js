import { describe, expect, it } from 'vitest';
import { parse } from '../../src/molang/parser.js';
import { NEWEST_RULES } from '../../src/molang/rules.js';

const problemsOf = (text) =>
  parse(text, NEWEST_RULES, 64).problems.map(({ message, offset }) => [message, offset]);

describe('a refusal', () => {
  it.each([
    ['v.a == ‘red’', "‘ is a smart quote, and strings take a straight one (')", 7],
    ['v.a == “red” +', "“ is a smart quote, and strings take a straight one (')", 7],
    ["v.a == 'red’", "’ is a smart quote, and strings take a straight one (')", 11],
    ["v.a == 'red’ || v.a == 'blue'", "’ is a smart quote, and strings take a straight one (')", 11],
    ['0,5', '0,5 has a decimal comma (write 0.5)', 1],
    ['(v.a * 12,25) + 1,5', '12,25 has a decimal comma (write 12.25)', 9],
    [
      'math.sin(v.a * 0,5)',
      'math.sin takes 1 argument, not 2, since 0,5 has a decimal comma (write 0.5)',
      16,
    ],
    [
      'math.sin(0,5) * 1,5',
      'math.sin takes 1 argument, not 2, since 0,5 has a decimal comma (write 0.5)',
      10,
    ],
    ['math.lerp(0,1,v.a * 0,5)', 'math.lerp takes 3 arguments, not 4 (a decimal comma must be a point)', 0],
  ])('of %s names its cause', (text, message, offset) => {
    expect(problemsOf(text)).toEqual([[message, offset]]);
  });

  it.each([
    ["v.a == 'it’s' +", 'expected a value, found the end', 15],
    ['math.pow(2,3) +', 'expected a value, found the end', 15],
    ['math.sin(v.a1,2)', 'math.sin takes 1 argument, not 2', 0],
    ['math.sin(1, 2)', 'math.sin takes 1 argument, not 2', 0],
  ])('of %s blames no innocent quote or comma', (text, message, offset) => {
    expect(problemsOf(text)).toEqual([[message, offset]]);
  });
});
