import { columnOf, copy, spreadColumn } from './columns';
import { Op } from './generated';
import { Instruction } from './instruction';
import { blendKeys, locateKeys, putCell } from './keyframes';
import { blend, mergePoses, poseColumn, readThis, resetBone, savePose, swapPose } from './pose';

function operand(value: i32, position: usize, inBlock: bool): usize {
  return inBlock ? columnOf(value, position) : spreadColumn(value, position);
}

/**
 * The instructions that touch the pose or a key table. A single frame runs them as a block of one.
 * Those with a result leave it in the column `result`.
 */
export function runPoseOp(instruction: Instruction, result: usize, inBlock: bool): void {
  const a = instruction.a;
  const b = instruction.b;
  switch (instruction.op) {
    case Op.Blend:
      return blend(a, operand(b, 1, inBlock), operand(instruction.c, 2, inBlock), instruction.target);
    case Op.BlendKeys:
      return blendKeys(a, operand(b, 1, inBlock), operand(instruction.c, 2, inBlock));
    case Op.This:
      return readThis(result, a);
    case Op.KeyIndex:
    case Op.KeyFraction:
      return locateKeys(result, a, operand(b, 1, inBlock), instruction.op == Op.KeyFraction);
    case Op.PutCell:
      return putCell(a, operand(b, 1, inBlock));
    case Op.Put:
      return copy(poseColumn(a), operand(b, 1, inBlock));
    case Op.ResetBone:
      return resetBone(a);
    case Op.SavePose:
      return savePose();
    case Op.SwapPose:
      return swapPose();
    case Op.MergePoses:
      return mergePoses(operand(a, 0, inBlock));
    default:
      unreachable();
  }
}
