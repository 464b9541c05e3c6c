// FUZZ_RUNS lengthens these, and FUZZ_SEED varies them.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { disassemble, evaluate } from '../../src/vm/evaluate.js';
import { play, turning } from '../bake/rig.js';
import { readCases } from '../cases/index.js';
import { VERSIONS } from '../support/reference/evaluator.js';
import { runs } from '../vm/support.js';

const VALUES = [
  ...'0 1 2.5f 1e39 .5 true this break continue v.a v.a.b v.a.a t.a t.a.b c.other c.owning_entity v.__proto__'.split(
    ' ',
  ),
  ...'q.life_time q.anim_time q.constructor math.pi texture.default geometry.default array.a'.split(' '),
  ...["'oak'", "''", "q.property('a:b')", "q.bone_aabb('body').min", 'math.sqrt(-1)'],
];
const OPERATORS = '+ - * / % < <= == != && || ?? ? -> = ;'.split(' ');
const SHAPES = [
  ...[
    '(§)',
    '{§;}',
    '{§;§;}',
    '-§',
    '!§',
    'return §',
    '§ ? § : §',
    'v.a = §',
    '(v.a.b = §)',
    't.a = §',
    '(v.a = v.a.a)',
  ],
  ...[
    'loop(§, {§;})',
    'loop(3, §)',
    'for_each(t.a, §, {§;})',
    'array.a[§]',
    'c.other->q.any(§, §, §)',
    'q.property(§)',
  ],
  ...[
    'math.sin(§)',
    'math.mod(§, §)',
    'math.die_roll(§, §, §)',
    'math.random_integer(§, §)',
    'math.ease_in_expo(§, §, §)',
  ],
  ...['q.log(§)', 'q.count(§, §)', 'q.position(§).x', 'q.item_slot_to_bone_name(§)'],
  ...OPERATORS.map((operator) => `§ ${operator} §`),
];
const SCRAPS = [
  ...VALUES,
  ...OPERATORS,
  ...'( ) { } [ ] , : . \' " \\ \0 \n e f loop return math. q.'.split(' '),
];

/** Follows the grammar loosely and puts anything anywhere, so that much of it gets past the parser. */
function nonsense(depth) {
  const value = fc.constantFrom(...VALUES);
  if (depth === 0) return value;
  const inner = nonsense(depth - 1);
  const filled = fc
    .tuple(fc.constantFrom(...SHAPES), inner, inner, inner)
    .map(([shape, ...parts]) => shape.replaceAll('§', () => parts.pop()));
  return fc.oneof(value, filled, filled);
}

const damaged = fc
  .tuple(
    fc.constantFrom(...readCases('molang').map(({ expr }) => expr)),
    fc.nat(),
    fc.nat(3),
    fc.constantFrom('', ...SCRAPS),
  )
  .map(
    ([text, at, cut, scrap]) =>
      text.slice(0, at % (text.length + 1)) + scrap + text.slice((at % (text.length + 1)) + cut),
  );
const soup = fc.array(fc.constantFrom(...SCRAPS), { maxLength: 12 }).map((scraps) => scraps.join(''));

describe('any text gives a result or a diagnostic', () => {
  it.each([
    ['nonsense', nonsense(4)],
    ['damaged expressions', damaged],
    ['scraps', fc.oneof(soup, fc.string({ unit: 'binary' }))],
  ])('%s', (_, texts) => {
    const check = (text, engineVersion) => {
      const { value, diagnostics } = evaluate(text, { engineVersion });
      expect(['number', 'string']).toContain(typeof value);
      expect(disassemble(text, { engineVersion }).at(-1)).toContain('Return');
      for (const { code, expressionColumn } of diagnostics) {
        expect(expressionColumn >= 1 && expressionColumn <= text.length + 1).toBe(true);
        if (code === 'molang-syntax') expect(value).toBe(0);
      }
    };
    fc.assert(fc.property(texts, fc.constantFrom(...VERSIONS), check), runs(1000));
  });

  it('in every part of an entity, whose tables stay finite', () => {
    const check = ([script, channel, key, clock, delay, weight, condition, element, texture]) => {
      const keyed = {
        loop: true,
        bones: { tail: { scale: { 0: key, 0.5: 2 } } },
        anim_time_update: clock,
        loop_delay: delay,
      };
      const states = {
        default: { animations: [{ a: weight }], transitions: [{ next: condition }] },
        next: { animations: ['keyed'] },
      };
      const spec = {
        animations: { a: turning(channel), keyed },
        controllers: { c: { states } },
        scripts: { pre_animation: script.split(/(?<=[{;])/) },
        render: { arrays: { textures: { 'array.a': [element, 'texture.default'] } }, textures: [texture] },
      };
      const { baked, diagnostics } = play(spec, {
        clip: '**',
        duration: undefined,
        warmup: undefined,
        limits: { frameSteps: 2000 },
      });
      const tables = baked.clips.flatMap(({ poses }) =>
        poses[0].tracks.flatMap(({ rotation = [], scale = [] }) => [rotation, scale]),
      );
      expect(tables.every((values) => values.every(Number.isFinite))).toBe(true);
      expect(baked.clips.length + diagnostics.filter(({ severity }) => severity === 'error').length).toBe(6);
    };
    fc.assert(fc.property(fc.array(nonsense(3), { minLength: 9, maxLength: 9 }), check), runs(60));
  });
});
