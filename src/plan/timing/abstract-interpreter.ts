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
  get(slot: number): Signal;
  set(slot: number, signal: Signal): void;
}

/** What a routine makes of the signals that it reads. */
interface Outcome {
  readonly reads: readonly Signal[];
  readonly result: Signal;
  readonly storedSlots: readonly number[];
  readonly stored: readonly Signal[];
  readonly summary: SignalSummary;
}

/** Runs routines on signals in place of numbers. An entity's clips mostly repeat each other, so it remembers. */
export class AbstractInterpreter {
  private readonly outcomes = new Map<Routine, Outcome[]>();

  constructor(private readonly graph: Graph) {}

  /** Gives the routine's result. What it stores goes to `slots`, and what it does to the pose to `summary`. */
  interpret(routine: Routine, slots: SlotSignals, summary?: SignalSummary): Signal {
    const outcome = this.recall(routine, slots);
    const { storedSlots, stored } = outcome;
    for (let index = 0; index < stored.length; index++) slots.set(storedSlots[index], stored[index]);
    summary?.include(outcome.summary);
    return outcome.result;
  }

  private recall(routine: Routine, slots: SlotSignals): Outcome {
    const reads: Signal[] = [];
    for (let index = 0; index < routine.reads.length; index++) reads.push(slots.get(routine.reads[index]));
    let known = this.outcomes.get(routine);
    if (!known) this.outcomes.set(routine, (known = []));
    for (let at = 0; at < known.length; at++) {
      let same = 0;
      while (same < reads.length && known[at].reads[same].equals(reads[same])) same++;
      if (same === reads.length) return known[at];
    }
    // The first few are those of the resting entity, which come up most.
    return (known[Math.min(known.length, MOST_OUTCOMES_KEPT - 1)] = this.run(routine, reads));
  }

  private run({ live, result, hasLoop }: Routine, reads: readonly Signal[]): Outcome {
    const { graph } = this;
    const first = live[0];
    const signals = new Array<Signal>(live[live.length - 1] - first + 1);
    const summary = new SignalSummary();
    const storedSlots: number[] = [];
    const stored: Signal[] = [];
    for (let index = 0, read = 0; index < live.length; index++) {
      const node = live[index];
      const op = graph.op(node);
      if (op === Op.Constant) {
        signals[node - first] = steady(graph.number(node));
        continue;
      }
      const values = VALUE_OPERANDS[op];
      const field = graph.operand(node, 0);
      const a = values & 1 ? signals[field - first] : ONE;
      const b = values & 2 ? signals[graph.operand(node, 1) - first] : a;
      const c = values & 4 ? signals[graph.operand(node, 2) - first] : b;
      if (isPure(op)) signals[node - first] = applyToSignals(op, a, b, c, graph.arithmetic);
      else if (op === Op.Blend) addBlend(summary, Math.floor(field / 3) % 3, product(b, c));
      else if (op === Op.Load) {
        // A loop is interpreted for one pass, in which it reads what it has just stored.
        signals[node - first] = (hasLoop && stored[storedSlots.lastIndexOf(field)]) || reads[read];
        read++;
      } else if (op === Op.BlendKeys) summary.add(product(keyed(b, graph.target(node)), c), 1);
      else if (op === Op.Put || op === Op.PutCell) summary.add(b, 1);
      else if (op === Op.Draw) signals[node - first] = NOISE;
      // What `this` holds has been counted where it was made.
      else if (op === Op.This) signals[node - first] = ONE;
      else if (op === Op.KeyIndex || op === Op.KeyFraction) signals[node - first] = keyed(b, 0.5);
      else if (op === Op.Store) {
        storedSlots.push(field, field + 1);
        stored.push(b, c);
      }
    }
    return { reads, result: signals[result - first], storedSlots, stored, summary };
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
