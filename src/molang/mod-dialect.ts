import { gameWordHint, nearest } from '../util/did-you-mean.js';
import { MATH_FUNCTIONS } from './functions.js';
import { KNOWN_QUERIES } from './known-queries.js';
import { Refused } from './lexer.js';
import { CLIP_TIME, KEYWORDS, NAMESPACES, wordOf, type Word } from './names.js';
import { checkMathCall } from './refusals.js';
import { MOD_RULES } from './rules.js';
import type { Node } from './syntax.js';

// What Java mods read beyond the game's Molang, as GeckoLib does. All of it parses to the game's own nodes.

/** Functions that multiply their argument. The short names are Cobblemon's. */
const FACTORS = new Map([
  ['math.to_rad', Math.PI / 180],
  ['math.d2r', Math.PI / 180],
  ['math.to_deg', 180 / Math.PI],
  ['math.r2d', 180 / Math.PI],
]);

/** GeckoLib's own, beside those that it shares with the game. */
const MOD_QUERIES = ['query.limb_swing', 'query.limb_swing_amount', 'query.scale', 'query.controller_speed'];

const SPELLED_OUT = [...NAMESPACES.keys()].filter((namespace) => namespace.length > 1);
const FOREIGN_NAME = /^[a-z_]\w*(\.[a-z_]\w*)+$/;

/** A bare name is a variable, and a name in a mod's own namespace, such as `ysm.food_level`, is a query. */
export function modWordOf(written: string, offset: number): Word {
  const name = written.toLowerCase();
  if (FACTORS.has(name)) return { namespace: 'math', name, dependsOnSite: false };
  if (!name.includes('.')) return wordOf(KEYWORDS.has(name) ? name : `variable.${name}`, offset);
  return isForeignName(name) ? { namespace: 'query', name, dependsOnSite: false } : wordOf(written, offset);
}

/** Whether a name in lower case has a namespace that is neither one of the game's nor a slip for one. */
export function isForeignName(name: string): boolean {
  const namespace = name.slice(0, name.indexOf('.'));
  if (NAMESPACES.has(namespace) || !FOREIGN_NAME.test(name)) return false;
  return nearest(namespace, SPELLED_OUT, undefined, 1) === undefined;
}

/** What to say of an input that nothing gives a value, if it is a query that neither the game nor GeckoLib has. */
export function unknownModQuery(input: string): string | undefined {
  const name = /^query\.\w+/.exec(input)?.[0];
  if (!name || KNOWN_QUERIES.has(name) || MOD_QUERIES.includes(name) || name === CLIP_TIME) return undefined;
  const hint = gameWordHint(name, [...KNOWN_QUERIES, ...MOD_QUERIES]);
  return `nothing supplies ${name}; it reads 0 unless it is set${hint}`;
}

/** Arguments beyond a function's own are ignored. A draw may have a seed, or only its upper bound. */
export function modCall(name: string, written: readonly Node[], start: number, end: number): Node {
  const number = (value: number): Node => ({ kind: 'number', value, start, end });
  const call = (math: string, ...args: Node[]): Node => ({ kind: 'math', name: math, args, start, end });
  const apply = (left: Node, operator: '*' | '+', by: number): Node => {
    return { kind: 'binary', operator, left, right: number(by), start, end };
  };
  if (name === 'math.pi') return number(Math.PI);
  const factor = FACTORS.get(name);
  if (factor !== undefined) {
    if (written.length === 0) throw new Refused(`${name} takes 1 argument, not 0`, start);
    return apply(written[0], '*', factor);
  }

  const isDraw = name.startsWith('math.random');
  if (isDraw && written.length > 2) {
    // One seed always gives one value. A sine's late digits stand in for Java's generator.
    const [low, high, seed] = written;
    const wave = call('math.sin', apply(apply(call('math.trunc', seed), '*', 137.5), '+', 20));
    const draw = call('math.mod', apply(call('math.abs', wave), '*', 997), number(1));
    if (name === 'math.random') return call('math.lerp', low, high, draw);
    return call('math.floor', call('math.lerp', low, apply(high, '+', 1), draw));
  }
  const args =
    isDraw && written.length === 1
      ? [number(0), written[0]]
      : written.slice(0, MATH_FUNCTIONS.get(name)?.arity);
  checkMathCall(name, args, start, MOD_RULES);
  return call(name, ...args);
}

/** Statements are worth the last of them, with no `return`, unless that one assigns. */
export function withLastAsValue(root: Node): Node {
  const last = root.kind === 'block' ? root.statements.at(-1) : undefined;
  if (root.kind !== 'block' || !last || last.kind === 'return' || last.kind === 'assign') return root;
  const returned: Node = { kind: 'return', operand: last, start: last.start, end: last.end };
  return { ...root, statements: root.statements.with(-1, returned) };
}
