import { FIRST_LANE_OP, INSTRUCTION_WORDS, NO_SCRIPT, Op, Overrun, VectorOps } from './generated';
import { overrun } from './host';
import { Instruction } from './instruction';
import { laneOp } from './lane-ops';
import { counters, slots } from './memory';
import { runPoseOp } from './pose-ops';
import { diceThrown, draw, resetDice } from './random';
import { entity } from './status';
import { withinReach } from './trigonometry';
import { Cos, Sin } from './vector-ops';

// Runs a routine for one frame: all scripts, and the animations that carry state.

const poseResult = memory.data(16, 16);
/** Instructions that loops have run again on this frame. */
export let repeated: f64 = 0;
let limit: f64 = 0;

/** The same, on the run's earlier frames. */
export let loopSteps: f64 = 0;

/** `mostInOneFrame` bounds the instructions that loops run again. */
export function beginLoopCount(mostInOneFrame: i32): void {
  resetLoopCount();
  loopSteps = 0;
  limit = mostInOneFrame;
}

export function resetLoopCount(from: f64 = 0): void {
  loopSteps += repeated;
  repeated = from;
  resetDice();
}

/** The script's value, or 0 where there is none. */
export function evaluate(script: i32): f32 {
  if (script == NO_SCRIPT) return 0;
  // Most conditions and weights only name an input.
  const first = Instruction.at(script);
  return first.op == Op.Return ? load<f32>(slots + first.a) : runFrame(script);
}

export function runFrame(entry: i32): f32 {
  const base = slots;
  let instruction = Instruction.at(entry);
  for (; instruction.op != Op.Return; instruction = instruction.next) {
    const op = instruction.op;
    if (op < FIRST_LANE_OP) {
      VectorOps.dispatch<OverSlots, Instruction>(op, instruction);
      continue;
    }
    const a = base + instruction.a;
    const b = base + instruction.b;
    const c = base + instruction.c;
    const target = base + instruction.target;
    if (op < Op.Load) {
      store<f32>(target, laneOp(op, load<f32>(a), load<f32>(b), load<f32>(c)));
      continue;
    }
    switch (op) {
      case Op.Load:
        store<f32>(target, load<f32>(a));
        break;
      case Op.Store:
        store<f32>(a, load<f32>(b));
        store<f32>(a, load<f32>(c), 4);
        break;
      case Op.Draw:
        store<f32>(
          target,
          draw(entity.seed, instruction.a, entity.frames - 1, instruction.b ? <i32>repeated : 0),
        );
        break;
      case Op.Count: {
        const counter = counters + (instruction.a << 3);
        store<f64>(counter, load<f64>(counter) + load<f32>(b));
        break;
      }
      case Op.Repeat:
        if (load<f32>(a) != 0) {
          const beforeTop = Instruction.at(instruction.b - 1);
          repeated += <f64>(
            ((changetype<usize>(instruction) - changetype<usize>(beforeTop)) / (INSTRUCTION_WORDS * 4))
          );
          if (repeated + diceThrown > limit) overrun(Overrun.Steps, entry);
          instruction = beforeTop;
        }
        break;
      default:
        runPoseOp(instruction, poseResult, false);
        if (op < Op.Store) store<f32>(target, load<f32>(poseResult));
    }
  }
  return load<f32>(base + instruction.a);
}

/** Applies a vector instruction to one lane. */
@unmanaged
class OverSlots {
  @inline unary<Kernel>(instruction: Instruction): void {
    const kernel = changetype<Kernel>(0);
    const a = operand(instruction.a);
    keep(instruction, kernel.of(kernel instanceof Sin || kernel instanceof Cos ? withinReach(a) : a));
  }

  @inline binary<Kernel>(instruction: Instruction): void {
    keep(instruction, changetype<Kernel>(0).of(operand(instruction.a), operand(instruction.b)));
  }

  @inline ternary<Kernel>(instruction: Instruction): void {
    keep(
      instruction,
      changetype<Kernel>(0).of(operand(instruction.a), operand(instruction.b), operand(instruction.c)),
    );
  }
}

function operand(offset: i32): v128 {
  return v128.load32_zero(slots + offset);
}

function keep(instruction: Instruction, result: v128): void {
  store<f32>(slots + instruction.target, f32x4.extract_lane(result, 0));
}

const loose = changetype<Instruction>(memory.data(INSTRUCTION_WORDS * 4, 4));
const looseValues = memory.data(12, 4);

/** Runs one pure instruction on its own, for the compiler and the planner. It leaves any run as it is. */
export function apply(op: i32, a: f32, b: f32, c: f32): f32 {
  if (op >= FIRST_LANE_OP) return laneOp(op, a, b, c);
  store<f32>(looseValues, a);
  store<f32>(looseValues, b, 4);
  store<f32>(looseValues, c, 8);
  loose.target = loose.a = <i32>(looseValues - slots);
  loose.b = loose.a + 4;
  loose.c = loose.a + 8;
  VectorOps.dispatch<OverSlots, Instruction>(op, loose);
  return load<f32>(looseValues);
}
