import { PROMINENCE } from '../../game/prominence.js';
import type { Routine } from '../../molang/compiler.js';
import type { Graph } from '../../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../../molang/opcodes.js';
import { SignalSummary } from './motion.js';
import { NOISE, ONE, steady, type Signal } from './signal.js';
import { applyToSignals, product, wrapped } from './transfer-functions.js';

const ROTATION = 1;
const MOST_OUTCOMES_KEPT = 6;

export interface SlotSignals {
  /** By slot, what has been stored so far. */
  readonly signals: (Signal | undefined)[];
  /** For a slot that has nothing there. */
  read(slot: number): Signal;
}

/** What a routine makes of the signals that it reads. */
interface Outcome {
  readonly reads: readonly Signal[];
  /** Of each node, from the routine's first. */
  readonly signals: readonly Signal[];
  readonly result: Signal;
  readonly storedSlots: readonly number[];
  readonly stored: readonly Signal[];
  readonly summary: SignalSummary;
}

/** Runs routines on signals in place of numbers. An entity's clips mostly repeat each other, so it remembers. */
export class AbstractInterpreter {
  private readonly outcomes = new Map<Routine, Outcome[]>();
  /** What the routine at hand reads. */
  private readonly reads: Signal[] = [];

  constructor(private readonly graph: Graph) {}

  /** Gives the routine's result. What it stores goes to `slots`, and what it does to the pose to `summary`. */
  interpret(routine: Routine, slots: SlotSignals, summary?: SignalSummary): Signal {
    const { storedSlots, stored, summary: own, result } = this.recall(routine, slots);
    const { signals } = slots;
    for (let index = 0, count = stored.length; index < count; index++)
      signals[storedSlots[index]] = stored[index];
    summary?.include(own);
    return result;
  }

  private recall(routine: Routine, slots: SlotSignals): Outcome {
    const { reads } = this;
    const { signals } = slots;
    const readSlots = routine.reads;
    const count = readSlots.length;
    for (let index = 0; index < count; index++)
      reads[index] = signals[readSlots[index]] ?? slots.read(readSlots[index]);
    let known = this.outcomes.get(routine);
    if (!known) this.outcomes.set(routine, (known = []));
    for (let at = 0; at < known.length; at++) {
      const earlier = known[at].reads;
      let same = 0;
      while (same < count && (earlier[same] === reads[same] || earlier[same].equals(reads[same]))) same++;
      if (same === count) return known[at];
    }
    // The first few are those of the resting entity, which come up most.
    return (known[Math.min(known.length, MOST_OUTCOMES_KEPT - 1)] = this.run(
      routine,
      reads.slice(0, count),
      known[0],
    ));
  }

  /** A node whose operands are what they were in `earlier` is not worked out again. */
  private run(
    { live, result, hasLoop }: Routine,
    reads: readonly Signal[],
    earlier: Outcome | undefined,
  ): Outcome {
    const { graph } = this;
    const first = live[0];
    const before = earlier?.signals;
    const signals = before ? before.slice() : new Array<Signal>(live[live.length - 1] - first + 1);
    const summary = new SignalSummary();
    const storedSlots: number[] = [];
    const stored: Signal[] = [];
    for (let index = 0, read = 0, count = live.length; index < count; index++) {
      const node = live[index];
      const op = graph.op(node);
      if (op === Op.Constant) {
        if (!before) signals[node - first] = steady(graph.number(node));
        continue;
      }
      const field = graph.operand(node, 0);
      if (op === Op.Load) {
        // A loop is interpreted for one pass, in which it reads what it has just stored.
        const signal = (hasLoop && stored[storedSlots.lastIndexOf(field)]) || reads[read];
        if (!before || !signal.equals(before[node - first])) signals[node - first] = signal;
        read++;
        continue;
      }
      const values = VALUE_OPERANDS[op];
      const atA = field - first;
      const atB = values & 2 ? graph.operand(node, 1) - first : atA;
      const atC = values & 4 ? graph.operand(node, 2) - first : atB;
      const a = values & 1 ? signals[atA] : ONE;
      const b = values & 2 ? signals[atB] : a;
      const c = values & 4 ? signals[atC] : b;
      if (isPure(op)) {
        if (before && a === before[atA] && b === before[atB] && c === before[atC]) continue;
        signals[node - first] = applyToSignals(op, a, b, c, graph.arithmetic);
      } else if (op === Op.Blend) {
        if (!b.isConstant || !c.isConstant) addBlend(summary, Math.floor(field / 3) % 3, product(b, c));
      } else if (op === Op.BlendKeys) summary.add(product(keyed(b, graph.target(node)), c), 1);
      else if (op === Op.Put || op === Op.PutCell) {
        if (!b.isConstant) summary.add(b, 1);
      } else if (op === Op.Draw) signals[node - first] = NOISE;
      // What `this` holds has been counted where it was made.
      else if (op === Op.This) signals[node - first] = ONE;
      else if (op === Op.KeyIndex || op === Op.KeyFraction) signals[node - first] = keyed(b, 0.5);
      else if (op === Op.Store) {
        storedSlots.push(field, field + 1);
        stored.push(b, c);
      }
    }
    return { reads, signals, result: signals[result - first], storedSlots, stored, summary };
  }
}

/** Keys follow their clock's waves, and stand still once a clock that only rises is past them. */
function keyed(time: Signal, swing: number): Signal {
  return time.reshaped(swing, 0, time.isSteady ? 0 : swing);
}

function addBlend(summary: SignalSummary, kind: number, signal: Signal): void {
  summary.add(
    kind === ROTATION && signal.slope !== 0 ? wrapped(signal, 360, 0, 180) : signal,
    PROMINENCE[kind],
  );
}
