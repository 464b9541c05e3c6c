import type { Routine } from '../molang/compiler.js';
import type { Graph } from '../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../molang/opcodes.js';
import { applyToMotions } from './curves.js';
import { product, wrapped } from './motion-rules.js';
import { NOISE, ONE, steady, type Motion } from './motion.js';
import { Movement, PROMINENCE } from './movement.js';

const ROTATION = 1;
const MOST_OUTCOMES_KEPT = 6;

export interface SlotMotions {
  get(slot: number): Motion;
  set(slot: number, motion: Motion): void;
}

/** What a routine makes of the motions that it reads. */
interface Outcome {
  readonly reads: readonly Motion[];
  readonly result: Motion;
  readonly storedSlots: readonly number[];
  readonly stored: readonly Motion[];
  readonly movement: Movement;
}

/** Runs routines on motions in place of numbers. An entity's clips mostly repeat each other, so it remembers. */
export class Follower {
  private readonly outcomes = new Map<Routine, Outcome[]>();

  constructor(private readonly graph: Graph) {}

  /** Gives the routine's result. What it stores goes to `slots`, and what it does to the pose to `movement`. */
  follow(routine: Routine, slots: SlotMotions, movement?: Movement): Motion {
    const outcome = this.recall(routine, slots);
    const { storedSlots, stored } = outcome;
    for (let index = 0; index < stored.length; index++) slots.set(storedSlots[index], stored[index]);
    movement?.include(outcome.movement);
    return outcome.result;
  }

  private recall(routine: Routine, slots: SlotMotions): Outcome {
    const reads: Motion[] = [];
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

  private run({ live, result, hasLoop }: Routine, reads: readonly Motion[]): Outcome {
    const { graph } = this;
    const first = live[0];
    const motions = new Array<Motion>(live[live.length - 1] - first + 1);
    const movement = new Movement();
    const storedSlots: number[] = [];
    const stored: Motion[] = [];
    for (let index = 0, read = 0; index < live.length; index++) {
      const node = live[index];
      const op = graph.op(node);
      if (op === Op.Constant) {
        motions[node - first] = steady(graph.number(node));
        continue;
      }
      const values = VALUE_OPERANDS[op];
      const field = graph.operand(node, 0);
      const a = values & 1 ? motions[field - first] : ONE;
      const b = values & 2 ? motions[graph.operand(node, 1) - first] : a;
      const c = values & 4 ? motions[graph.operand(node, 2) - first] : b;
      if (isPure(op)) motions[node - first] = applyToMotions(op, a, b, c, graph.arithmetic);
      else if (op === Op.Blend) addBlend(movement, Math.floor(field / 3) % 3, product(b, c));
      else if (op === Op.Load) {
        // A loop is followed for one pass, in which it reads what it has just stored.
        motions[node - first] = (hasLoop && stored[storedSlots.lastIndexOf(field)]) || reads[read];
        read++;
      } else if (op === Op.BlendKeys) movement.add(product(keyed(b, graph.target(node)), c), 1);
      else if (op === Op.Put || op === Op.PutCell) movement.add(b, 1);
      else if (op === Op.Draw) motions[node - first] = NOISE;
      // What `this` holds has been counted where it was made.
      else if (op === Op.This) motions[node - first] = ONE;
      else if (op === Op.KeyIndex || op === Op.KeyFraction) motions[node - first] = keyed(b, 0.5);
      else if (op === Op.Store) {
        storedSlots.push(field, field + 1);
        stored.push(b, c);
      }
    }
    return { reads, result: motions[result - first], storedSlots, stored, movement };
  }
}

/** Keys follow their clock's waves, and stand still once a clock that only rises is past them. */
function keyed(time: Motion, swing: number): Motion {
  return time.reshaped(swing, 0, time.isSteady ? 0 : swing);
}

function addBlend(movement: Movement, kind: number, motion: Motion): void {
  movement.add(
    kind === ROTATION && motion.slope !== 0 ? wrapped(motion, 360, 0, 180) : motion,
    PROMINENCE[kind],
  );
}
