import { hasVectorForm, laneOp, vectorOp } from './arithmetic';
import { blockStart, columnOf, copy, laneBytes, lanes, registerColumn } from './columns';
import { Op } from './generated';
import { Instruction } from './instruction';
import { COLUMN_BYTES, run, slots } from './memory';
import { runPoseOp } from './pose-ops';
import { draw } from './random';

// Runs a routine for a block of frames: each instruction is decoded once and applied to whole columns.
// A lane is a frame.

/** `captures` holds a column for each slot that the routine reads. */
export function runBlock(entry: i32, captures: usize): void {
  for (let instruction = Instruction.at(entry); ; instruction = instruction.next) {
    const op = instruction.op;
    const target = registerColumn(instruction.target);
    if (hasVectorForm(op)) runVectors(instruction, target);
    else if (op < Op.Load) runLanes(instruction, target);
    else if (op == Op.Return) return;
    else if (op == Op.Load) copy(target, captures + <usize>instruction.b * COLUMN_BYTES);
    else if (op == Op.Draw) runDraws(instruction.a, target);
    else runPoseOp(instruction, target, true);
  }
}

/** The instructions that packs use most get loops of their own, with no dispatch inside. */
function runVectors(instruction: Instruction, target: usize): void {
  const op = instruction.op;
  const a = columnOf(instruction.a, 0);
  const b = instruction.b;
  const c = instruction.c;
  switch (op) {
    case Op.Add:
      return inline.always(binary(Op.Add, target, a, b));
    case Op.Mul:
      return inline.always(binary(Op.Mul, target, a, b));
    case Op.Sub:
      return inline.always(binary(Op.Sub, target, a, b));
    case Op.Ratio:
      return inline.always(binary(Op.Ratio, target, a, b));
    case Op.MulAdd:
      return inline.always(ternary(Op.MulAdd, target, a, b, c));
    case Op.Clamp:
      return inline.always(ternary(Op.Clamp, target, a, b, c));
    case Op.Select:
      return inline.always(ternary(Op.Select, target, a, b, c));
    case Op.Sin:
      return inline.always(unary(Op.Sin, target, a));
    case Op.Cos:
      return inline.always(unary(Op.Cos, target, a));
    case Op.Neg:
      return inline.always(unary(Op.Neg, target, a));
    default:
      return inline.always(binary(op, target, a, b));
  }
}

function unary(op: i32, target: usize, a: usize): void {
  for (let at: usize = 0, end = laneBytes; at < end; at += 16) {
    const value = v128.load(a + at);
    v128.store(target + at, vectorOp(op, value, value, value));
  }
}

/** A constant mostly comes second, and then stays in a machine register. */
function binary(op: i32, target: usize, a: usize, second: i32): void {
  const end = laneBytes;
  if (second >= 0) {
    const b = v128.load32_splat(slots + second);
    for (let at: usize = 0; at < end; at += 16)
      v128.store(target + at, vectorOp(op, v128.load(a + at), b, b));
  } else {
    const b = registerColumn(second);
    for (let at: usize = 0; at < end; at += 16) {
      v128.store(target + at, vectorOp(op, v128.load(a + at), v128.load(b + at), v128.load(b + at)));
    }
  }
}

function ternary(op: i32, target: usize, a: usize, second: i32, third: i32): void {
  const end = laneBytes;
  if (second >= 0 && third >= 0) {
    const b = v128.load32_splat(slots + second);
    const c = v128.load32_splat(slots + third);
    for (let at: usize = 0; at < end; at += 16)
      v128.store(target + at, vectorOp(op, v128.load(a + at), b, c));
  } else {
    const b = columnOf(second, 1);
    const c = columnOf(third, 2);
    for (let at: usize = 0; at < end; at += 16) {
      v128.store(target + at, vectorOp(op, v128.load(a + at), v128.load(b + at), v128.load(c + at)));
    }
  }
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
  for (let lane = 0; <usize>(lane << 2) < laneBytes; lane++) {
    store<f32>(target + (lane << 2), draw(site, blockStart + min(lane, lanes - 1) - run.firstFrame, 0));
  }
}
