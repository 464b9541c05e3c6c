import { FLAG_NAMES, RUNNING, WALKING } from '../../game/values.js';
import { spell } from '../../molang/disassemble.js';
import type { Value } from '../../molang/graph.js';
import { Op } from '../../molang/opcodes.js';
import type { Assignment } from './constraints.js';
import type { PartialEvaluator } from './partial-evaluator.js';

/** Inputs that change together, each with its Molang. */
export type InputChange = readonly (readonly [name: string, molang: string])[];

const MOST_CONSTANTS = 8;

/** The values worth trying for one input of a node, the most natural first. */
export function changesFor(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  node: Value,
  name: string,
): InputChange[] {
  const gaits = name in WALKING ? [evaluator.applicable(WALKING), evaluator.applicable(RUNNING)] : [];
  return [
    ...gaits,
    ...likelyValues(evaluator, assignment, node, name).map((molang): InputChange => [
      ...(gaits[0] ?? []),
      [name, molang],
    ]),
  ];
}

function likelyValues(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  node: Value,
  name: string,
): string[] {
  const { graph, symbols } = evaluator;
  if (FLAG_NAMES.test(name)) return ['1', '0'];
  const strings: string[] = [];
  const constants: number[] = [];
  const comparisons: Value[] = [];
  const reads = (operand: Value): boolean => evaluator.inputsOf(operand).includes(name);
  for (const root of [node, ...assignment.constraints.map((constraint) => constraint.node).filter(reads)]) {
    evaluator.visit(root, (visited) => {
      const op = graph.op(visited);
      if (op < Op.Less || op > Op.NotEqual || !reads(visited)) return;
      const literals = [graph.operand(visited, 0), graph.operand(visited, 1)]
        .filter((side) => graph.isConstant(side))
        .map((side) => graph.number(side));
      if (literals.some((literal) => symbols.textOf(literal) !== undefined))
        strings.push(spell(literals[0], symbols));
      else {
        comparisons.push(visited);
        constants.push(...literals);
      }
    });
  }
  if (strings.length > 0) return [...new Set([...evaluator.stringsFor(name), ...strings, "''", "'other'"])];

  const edges = [
    ...new Set(
      comparisons
        .slice(0, MOST_CONSTANTS)
        .flatMap((comparison) => edgeOf(evaluator, assignment, comparison, name)),
    ),
  ];
  const sorted = edges.toSorted((a, b) => a - b);
  const between = sorted.slice(1).map((edge, index) => (edge + sorted[index]) / 2);
  const beside = edges.flatMap((edge) => [edge, Math.floor(edge) + 1, Math.ceil(edge) - 1]);
  const values = [...beside, ...between, 1, 0.5, 0, -1, 2, ...constants.slice(0, MOST_CONSTANTS), 10, 100];
  return [...new Set(values.filter(Number.isFinite).map((value) => String(Number(value.toPrecision(7)))))];
}

/** The value of the input at which the two sides of a comparison meet, if they are linear in it. */
function edgeOf(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  comparison: Value,
  name: string,
): number[] {
  const { graph } = evaluator;
  const differenceAt = (value: number): number => {
    const valueOf = evaluator.under(new Map(assignment.inputs).set(name, String(value)));
    return (valueOf(graph.operand(comparison, 0)) ?? NaN) - (valueOf(graph.operand(comparison, 1)) ?? NaN);
  };
  const atZero = differenceAt(0);
  // The long stride sees through a `math.floor`.
  for (const stride of [1, 10_000]) {
    const edge = Number(((stride * atZero) / (atZero - differenceAt(stride))).toPrecision(6));
    if (Number.isFinite(edge)) return [edge + 0];
  }
  return [];
}
