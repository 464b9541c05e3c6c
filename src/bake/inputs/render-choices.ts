/** Finds which results a render controller's outputs can have together, by following their conditions both ways. */
import type { Output } from '../../link/render.js';
import type { Value } from '../../molang/graph.js';
import { Op } from '../../molang/opcodes.js';
import type { DataFlow } from './data-flow.js';

export class RenderChoices {
  /** How the conditions came out on the way to here. */
  private readonly assumed = new Map<Value, boolean>();

  /** `isResource` tells the values that stand for a geometry, a texture or a material. */
  constructor(
    private readonly flow: DataFlow,
    private readonly isResource: (value: number) => boolean,
  ) {}

  /**
   * Each list of results, one for each output, with 0 for none; some may come twice. Two outputs that test the very
   * same thing agree on it, so a baby's geometry comes only with a baby's skins. An output after the first `varied`
   * takes only its first result.
   */
  *combinations(outputs: readonly Output[], varied = outputs.length): Generator<number[]> {
    if (outputs.length === 0) return yield [];
    const [first, ...others] = outputs;
    const results =
      'constant' in first ? [first.constant] : this.resultsOf(this.flow.columns.get(first.column)!);
    for (const result of results) {
      for (const rest of this.combinations(others, varied - 1)) yield [result, ...rest];
      if (varied <= 0) return;
    }
  }

  /** While it is paused at a result, `assumed` holds the conditions that lead there. */
  private *resultsOf(root: Value): Generator<number> {
    const { assumed } = this;
    const { graph } = this.flow;
    const decided: Value[] = [];
    try {
      let node = root;
      let isPastLastElement = false;
      // An array is a long chain of selections, so this goes along it and recurses only into its elements.
      while (graph.op(node) === Op.Select) {
        const test = graph.operand(node, 0);
        if (!assumed.has(test)) {
          decided.push(test);
          assumed.set(test, true);
          yield* this.resultsOf(graph.operand(node, 1));
          assumed.set(test, false);
        }
        isPastLastElement = !assumed.get(test) && this.picksElement(test);
        node = graph.operand(node, assumed.get(test) ? 1 : 2);
      }
      if (!graph.isConstant(node)) yield* this.resourcesReaching(node);
      else if (!isPastLastElement || !graph.is(node, 0)) yield graph.number(node);
    } finally {
      for (const test of decided) assumed.delete(test);
    }
  }

  /** An index wraps round, so one of the elements is always taken. */
  private picksElement(test: Value): boolean {
    const { graph } = this.flow;
    return graph.op(test) === Op.Equal && graph.op(graph.operand(test, 0)) === Op.Mod;
  }

  /** A variable holds whatever a script stores in it, or nothing. */
  private resourcesReaching(node: Value): number[] {
    const { graph } = this.flow;
    const constants = [...this.flow.sourcesOf([node])].filter((source) => graph.isConstant(source));
    return [...new Set(constants.map((constant) => graph.number(constant)).filter(this.isResource)), 0];
  }
}
