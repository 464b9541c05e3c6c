import type { InputMap } from '../../game/inputs.js';
import type { PlayerNode } from '../../link/program.js';
import { Op } from '../../molang/opcodes.js';
import { CHANNEL_KINDS } from '../../runtime/tables.js';
import type { PartialEvaluator } from './partial-evaluator.js';

/** How many axes the players may move away from the rest pose. Keys, and values that vary, count. */
export function countPosedAxes(
  evaluator: PartialEvaluator,
  players: readonly PlayerNode[],
  inputs: InputMap,
): number {
  const { graph } = evaluator;
  const valueOf = evaluator.under(inputs, 0);
  let count = 0;
  for (const node of players.flatMap(({ animation }) => [...(animation?.pose?.live ?? [])])) {
    if (graph.op(node) === Op.BlendKeys) count++;
    if (graph.op(node) !== Op.Blend) continue;
    const kind = CHANNEL_KINDS[Math.floor(graph.operand(node, 0) / 3) % 3];
    if (valueOf(graph.operand(node, 1)) !== (kind === 'scale' ? 1 : 0)) count++;
  }
  return count;
}
