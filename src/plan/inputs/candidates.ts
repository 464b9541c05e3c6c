import type { InputMap } from '../../game/inputs.js';
import { FLAG_NAMES, RUNNING, WALKING } from '../../game/values.js';
import { spell } from '../../molang/disassemble.js';
import type { Value } from '../../molang/graph.js';
import type { PartialEvaluator, Valuation } from './partial-evaluator.js';

/** Inputs that change together, each with its Molang. */
export type InputChange = readonly (readonly [name: string, molang: string])[];

/** Where values are sought: the inputs so far, and the conditions that the value has to suit. */
export interface SearchPoint {
  readonly inputs: InputMap;
  /** The one being solved comes first. */
  readonly conditions: () => readonly Value[];
}

const MOST_CONSTANTS = 8;
/** Of an input with more strings than this, those that the conditions name are tried first. */
const MOST_STRINGS = 32;

/** The values worth trying for one input, the most natural first. The first mostly does, so they come one by one. */
export function* changesFor(
  evaluator: PartialEvaluator,
  point: SearchPoint,
  name: string,
): Generator<InputChange> {
  const isGait = name in WALKING;
  const walk = isGait ? evaluator.applicable(WALKING) : [];
  if (isGait) yield* [walk, evaluator.applicable(RUNNING)];
  const tried = new Set<string>();
  for (const value of FLAG_NAMES.test(name) ? ['1', '0'] : likelyValues(evaluator, point, name)) {
    const molang = typeof value === 'string' ? value : `${rounded(value, 7)}`;
    if (!tried.has(molang)) yield [...walk, [name, molang]];
    tried.add(molang);
  }
}

/** Strings come as Molang. */
function likelyValues(evaluator: PartialEvaluator, point: SearchPoint, name: string): (string | number)[] {
  const { graph, symbols } = evaluator;
  const strings: string[] = [];
  const constants: number[] = [];
  const comparisons: Value[] = [];
  for (const condition of point.conditions()) {
    for (const comparison of evaluator.comparisonsOf(condition, name)) {
      const literals = [graph.operand(comparison, 0), graph.operand(comparison, 1)]
        .filter((side) => graph.isConstant(side))
        .map((side) => graph.number(side));
      if (literals.some((literal) => symbols.textOf(literal) !== undefined))
        strings.push(spell(literals[0], symbols));
      else {
        comparisons.push(comparison);
        constants.push(...literals);
      }
    }
  }
  if (strings.length > 0) {
    const known = evaluator.stringsFor(name);
    const likely =
      known.length > MOST_STRINGS ? [...strings, ...known.slice(0, MOST_STRINGS)] : [...known, ...strings];
    return [...likely, "''", "'other'"];
  }

  const bounds = boundsOf(evaluator, point.inputs, comparisons.slice(0, MOST_CONSTANTS), name);
  const values: number[] = [];
  for (const bound of bounds) values.push(bound, Math.floor(bound) + 1, Math.ceil(bound) - 1);
  bounds.sort((a, b) => a - b);
  for (let index = 1; index < bounds.length; index++) values.push((bounds[index] + bounds[index - 1]) / 2);
  values.push(1, 0.5, 0, -1, 2, ...constants.slice(0, MOST_CONSTANTS), 10, 100);
  return values.filter(Number.isFinite);
}

/** The values of the input at which the two sides of each comparison meet, if they are linear in it. */
function boundsOf(
  evaluator: PartialEvaluator,
  inputs: InputMap,
  comparisons: readonly Value[],
  name: string,
): number[] {
  const { graph } = evaluator;
  const valuations = new Map<number, Valuation>();
  const differenceAt = (comparison: Value, value: number): number => {
    if (!valuations.has(value)) valuations.set(value, evaluator.under(new Map(inputs).set(name, `${value}`)));
    const valueOf = valuations.get(value)!;
    return (valueOf(graph.operand(comparison, 0)) ?? NaN) - (valueOf(graph.operand(comparison, 1)) ?? NaN);
  };
  const bounds: number[] = [];
  for (const comparison of comparisons) {
    const atZero = differenceAt(comparison, 0);
    let bound = atZero / (atZero - differenceAt(comparison, 1));
    // The long stride sees through a `math.floor`.
    if (!Number.isFinite(bound)) bound = (10_000 * atZero) / (atZero - differenceAt(comparison, 10_000));
    bound = rounded(bound, 6);
    if (Number.isFinite(bound) && !bounds.includes(bound)) bounds.push(bound + 0);
  }
  return bounds;
}

/** To so many digits. Most values are small whole numbers, which need no formatting. */
function rounded(value: number, digits: number): number {
  return Number.isInteger(value) && Math.abs(value) < 10 ** digits
    ? value
    : Number(value.toPrecision(digits));
}
