import type { Routine } from '../molang/compiler.js';
import type { Graph } from '../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../molang/opcodes.js';
import { applyToMotions, isSteady, NOISE, product, steady, wrapped, type Motion } from './motion.js';

/** What a change of 1 amounts to beside a turn of one degree, for a position, a rotation and a scale. */
const PROMINENCE = [4, 1, 50];
/** For key tables and render controllers, whose swing is not looked into. */
const USUAL_SWING = 10;

/** All that moves in some part of a pose. */
export class Movement {
  /** Each period, in seconds, with roughly how many degrees swing to it. */
  readonly periods = new Map<number, number>();
  irregular = false;
  endsAt = 0;
  settlesAt = 0;

  get isStill(): boolean {
    return this.periods.size === 0 && !this.irregular;
  }

  addPeriod(period: number, swing: number): void {
    this.periods.set(period, Math.max(this.periods.get(period) ?? 0, swing));
  }

  add(motion: Motion, prominence: number): void {
    const swing = Number.isFinite(motion.swing) ? motion.swing * prominence : USUAL_SWING;
    for (const period of motion.periods) this.addPeriod(period, period === motion.main ? swing : 0);
    if (motion.irregular || motion.slope !== 0) this.irregular = true;
    this.waitFor(motion);
  }

  include(other: Movement): void {
    for (const [period, swing] of other.periods) this.addPeriod(period, swing);
    this.irregular ||= other.irregular;
    this.waitFor(other);
  }

  private waitFor({ endsAt, settlesAt }: Pick<Motion, 'endsAt' | 'settlesAt'>): void {
    if (endsAt > this.endsAt) this.endsAt = endsAt;
    if (settlesAt > this.settlesAt) this.settlesAt = settlesAt;
  }
}

export interface SlotMotions {
  get(slot: number): Motion;
  set(slot: number, motion: Motion): void;
}

/** Runs a routine on motions in place of numbers. What it does to the pose goes to `movement`. */
export function follow(graph: Graph, routine: Routine, slots: SlotMotions, movement?: Movement): Motion {
  const { live } = routine;
  const first = live[0];
  const motions = new Array<Motion>(live[live.length - 1] - first + 1);
  for (const node of live) {
    const op = graph.op(node);
    const values = VALUE_OPERANDS[op];
    const field = graph.operand(node, 0);
    if (op === Op.Constant) {
      motions[node - first] = steady(graph.number(node));
      continue;
    }
    const a = motions[values & 1 ? field - first : 0];
    const b = values & 2 ? motions[graph.operand(node, 1) - first] : a;
    const c = values & 4 ? motions[graph.operand(node, 2) - first] : b;
    if (isPure(op)) motions[node - first] = applyToMotions(op, a, b, c, graph.arithmetic);
    else if (op === Op.Load) motions[node - first] = slots.get(field);
    else if (op === Op.Blend) addBlend(movement, Math.floor(field / 3) % 3, product(b, c));
    else if (op === Op.BlendKeys) movement?.add(product(keyed(b), c), 1);
    else if (op === Op.Put || op === Op.PutCell) movement?.add(b, 1);
    else if (op === Op.Draw) motions[node - first] = NOISE;
    // What `this` holds has been counted where it was made.
    else if (op === Op.This) motions[node - first] = steady(1);
    else if (op === Op.KeyIndex || op === Op.KeyFraction)
      motions[node - first] = { ...keyed(b), value: 0.5, swing: 0.5 };
    else if (op === Op.Store) {
      slots.set(field, b);
      slots.set(field + 1, c);
    }
  }
  return motions[routine.result - first];
}

/** Keys follow their clock's waves, and stand still once a clock that only rises is past them. */
function keyed(time: Motion): Motion {
  return { ...time, value: USUAL_SWING, slope: 0, swing: isSteady(time) ? 0 : USUAL_SWING };
}

function addBlend(movement: Movement | undefined, kind: number, motion: Motion): void {
  const spins = kind === 1 && motion.slope !== 0;
  movement?.add(spins ? wrapped(motion, 360, 0, 180) : motion, PROMINENCE[kind]);
}
