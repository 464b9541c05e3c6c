import {
  columnOf,
  copy,
  entityIn,
  frameIn,
  laneBytes,
  lanes,
  registerColumn,
  repeatLastLane,
} from './columns';
import { FIRST_LANE_OP, Op, VectorOps } from './generated';
import { Instruction } from './instruction';
import { laneOp } from './lane-ops';
import { COLUMN_BYTES, slots } from './memory';
import { runPoseOp } from './pose-ops';
import { draw } from './random';
import { outOfReach, withinReach } from './trigonometry';
import { Cos, Sin } from './vector-ops';

// Runs a routine for a block of lanes: each instruction is decoded once and applied to whole columns.

/** `captures` holds a column for each slot that the routine reads. It must have no loop, and assigns nothing here. */
export function runBlock(entry: i32, captures: usize): void {
  for (let instruction = Instruction.at(entry); ; instruction = instruction.next) {
    const op = instruction.op;
    const target = registerColumn(instruction.target);
    if (op < FIRST_LANE_OP) VectorOps.dispatch<OverColumns, Instruction>(op, instruction);
    else if (op < Op.Load) runLanes(instruction, target);
    else if (op == Op.Return) return;
    else if (op == Op.Load) copy(target, captures + <usize>instruction.b * COLUMN_BYTES);
    else if (op == Op.Draw) runDraws(instruction.a, target);
    else if (op != Op.Store) runPoseOp(instruction, target, true);
  }
}

/** Applies a vector instruction to whole columns. A constant mostly comes last, and stays in a machine register. */
@unmanaged
class OverColumns {
  unary<Kernel>(instruction: Instruction): void {
    const kernel = changetype<Kernel>(0);
    const target = registerColumn(instruction.target);
    let a = columnOf(instruction.a, 0);
    if (kernel instanceof Sin || kernel instanceof Cos) a = anglesWithinReach(a, target);
    for (let at: usize = 0, end = laneBytes; at < end; at += 16)
      v128.store(target + at, kernel.of(v128.load(a + at)));
  }

  binary<Kernel>(instruction: Instruction): void {
    const kernel = changetype<Kernel>(0);
    const target = registerColumn(instruction.target);
    const a = columnOf(instruction.a, 0);
    const end = laneBytes;
    if (instruction.b >= 0) {
      const b = v128.load32_splat(slots + instruction.b);
      for (let at: usize = 0; at < end; at += 16) v128.store(target + at, kernel.of(v128.load(a + at), b));
    } else {
      const b = registerColumn(instruction.b);
      for (let at: usize = 0; at < end; at += 16)
        v128.store(target + at, kernel.of(v128.load(a + at), v128.load(b + at)));
    }
  }

  ternary<Kernel>(instruction: Instruction): void {
    const kernel = changetype<Kernel>(0);
    const target = registerColumn(instruction.target);
    const a = columnOf(instruction.a, 0);
    const end = laneBytes;
    if (instruction.b >= 0 && instruction.c >= 0) {
      const b = v128.load32_splat(slots + instruction.b);
      const c = v128.load32_splat(slots + instruction.c);
      for (let at: usize = 0; at < end; at += 16) v128.store(target + at, kernel.of(v128.load(a + at), b, c));
    } else if (instruction.b >= 0) {
      const b = v128.load32_splat(slots + instruction.b);
      const c = registerColumn(instruction.c);
      for (let at: usize = 0; at < end; at += 16)
        v128.store(target + at, kernel.of(v128.load(a + at), b, v128.load(c + at)));
    } else {
      const b = registerColumn(instruction.b);
      const c = columnOf(instruction.c, 2);
      for (let at: usize = 0; at < end; at += 16)
        v128.store(target + at, kernel.of(v128.load(a + at), v128.load(b + at), v128.load(c + at)));
    }
  }
}

/** The column itself, unless it holds an angle so large that whole turns must come off first. */
function anglesWithinReach(angles: usize, scratch: usize): usize {
  const end = laneBytes;
  let tooLarge = i32x4.splat(0);
  for (let at: usize = 0; at < end; at += 16)
    tooLarge = v128.or(tooLarge, outOfReach(v128.load(angles + at)));
  if (!v128.any_true(tooLarge)) return angles;
  for (let at: usize = 0; at < end; at += 16) v128.store(scratch + at, withinReach(v128.load(angles + at)));
  return scratch;
}

function runLanes(instruction: Instruction, target: usize): void {
  const a = columnOf(instruction.a, 0);
  const b = columnOf(instruction.b, 1);
  const c = columnOf(instruction.c, 2);
  for (let at: usize = 0; at < laneBytes; at += 4) {
    store<f32>(target + at, laneOp(instruction.op, load<f32>(a + at), load<f32>(b + at), load<f32>(c + at)));
  }
}

function runDraws(site: i32, target: usize): void {
  for (let lane = 0; lane < lanes; lane++)
    store<f32>(target + (lane << 2), draw(entityIn(lane).seed, site, frameIn(lane), 0));
  repeatLastLane(target);
}
