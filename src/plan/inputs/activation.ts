import type { InputMap } from '../../game/inputs.js';
import { givenInput } from '../../game/inputs.js';
import {
  ACTIONS,
  AMOUNTS,
  COMPANIONS,
  FLAG_NAMES,
  SWEEPS,
  TRAITS,
  WALKING,
  type Values,
} from '../../game/values.js';
import type { PlayerNode } from '../../link/program.js';
import type { Routine } from '../../molang/compiler.js';
import { bareName } from '../../molang/names.js';
import { Op } from '../../molang/opcodes.js';
import { CHANNEL_KINDS } from '../../runtime/tables.js';
import type { Simulator } from '../simulator.js';
import { Motion } from '../timing/motion.js';
import type { PartialEvaluator } from './partial-evaluator.js';
import { initialStateOf } from './paths.js';
import type { InputChange } from './candidates.js';
import type { Assignment, Solver } from './solver.js';

const MOST_SWITCHES_TRIED = 8;
const WALK_NAMES = /(^|[._])walk(ing)?($|[._])/i;
/** A period of one tick is only `query.frame_alpha` showing through. */
const TICK = 0.0501;

/** The clip that is being given its inputs. */
export interface ActivationTarget {
  /** What its subject plays. */
  readonly players: readonly PlayerNode[];
  readonly isState: boolean;
  /** What the subject does under some inputs, once it has settled. */
  motion(inputs: InputMap): Motion;
  allows(inputs: InputMap): boolean;
}

const acts = ({ summary, oneShots }: Motion): boolean => summary.endsAt > 0 || oneShots.length > 0;
const moves = (motion: Motion): boolean =>
  acts(motion) ||
  motion.summary.irregular ||
  motion.summary.waves.some(({ period, swing }) => period > TICK && swing > 0);
const plays = ({ playsAnything }: Motion): boolean => playsAnything;
const FIXED_POSE = Object.assign(new Motion(), { playsAnything: true });
const always = (): boolean => true;

/** What the planner has for one entity. */
export interface ActivationTools {
  readonly simulator: Simulator;
  readonly evaluator: PartialEvaluator;
  readonly solver: Solver;
}

/** Adds the inputs that make a clip's own animations show and move, as few as will do. */
export function activate(start: Assignment, target: ActivationTarget, tools: ActivationTools): Assignment {
  const players = withNested(target.players, []);
  const reads = readsOf(players, tools.evaluator);
  return reads.all.length > 0 ? new Activation(start, target, tools, players, reads).run() : start;
}

/** The inputs that some players depend on. */
interface Reads {
  readonly byWeightsAndClocks: readonly string[];
  /** For each animation, those of its bones. */
  readonly byEach: readonly (readonly string[])[];
  /** Each once. A sweep stands for all forms of its query. */
  readonly all: readonly string[];
}

function readsOf(players: readonly PlayerNode[], evaluator: PartialEvaluator): Reads {
  let byWeightsAndClocks: readonly string[] = [];
  const byEach: (readonly string[])[] = [];
  for (let index = 0; index < players.length; index++) {
    const { weight, animation } = players[index];
    if (weight ?? animation?.timeUpdate ?? animation?.blendWeight) {
      const routines = [weight, animation?.timeUpdate, animation?.blendWeight];
      byWeightsAndClocks = byWeightsAndClocks.concat(
        ...routines.map((each) => evaluator.inputsOfRoutine(each)),
      );
    }
    if (animation) byEach.push(evaluator.inputsOfRoutine(animation.pose));
  }
  const all: string[] = [];
  for (const names of [byWeightsAndClocks, ...byEach]) {
    for (let index = 0; index < names.length; index++) {
      const bare = bareName(names[index]);
      all.push(bare in SWEEPS ? bare : names[index]);
    }
  }
  return { byWeightsAndClocks, byEach, all: all.length > 1 ? [...new Set(all)] : all };
}

class Activation {
  private motion: Motion;

  constructor(
    private assignment: Assignment,
    private readonly target: ActivationTarget,
    private readonly tools: ActivationTools,
    private readonly players: readonly PlayerNode[],
    private readonly reads: Reads,
  ) {
    // Most such animations then get inputs, and what they do without them is plain enough.
    this.motion = this.isFixedPose() ? FIXED_POSE : target.motion(assignment.inputs);
  }

  run(): Assignment {
    this.giveWeight();
    // What the state was entered by is what it is about.
    const chosen = this.reads.all.filter((name) => !this.isOpen(name));
    if (chosen.length > 0 && this.completeChosen(chosen)) return this.assignment;
    if (!moves(this.motion)) this.tryChange(this.walking(), moves);
    const isSettled = !chosen.some((name) => name in AMOUNTS) && this.completeCentral();
    if (!isSettled && !moves(this.motion)) this.makeMove();
    if (!this.target.isState && !moves(this.motion)) this.makeVisible();
    return this.assignment;
  }

  private giveWeight(): void {
    const isCalledWalk = !this.target.isState && WALK_NAMES.test(this.players[0].name);
    if (isCalledWalk || this.reads.byWeightsAndClocks.some((name) => name in WALKING))
      this.tryChange(this.walking(), plays);
    if (plays(this.motion)) return;
    const gates = this.players.flatMap(({ weight, animation }) => weight ?? animation?.blendWeight ?? []);
    gates.some(({ result }) =>
      this.adopt(this.tools.solver.require([this.assignment], result, 'positive')[0], plays),
    );
  }

  /** Takes amounts in full and runs through an action. Returns whether an action runs. */
  private completeChosen(chosen: readonly string[]): boolean {
    this.tryChange(this.from(AMOUNTS, chosen), always);
    return this.runAction(chosen, acts) || (acts(this.motion) && chosen.some((name) => name in ACTIONS));
  }

  /** The same for what most of the animations read; the rest is a side issue. Returns whether that set them going. */
  private completeCentral(): boolean {
    const { all: read, byEach: readByEach } = this.reads;
    const central = read.filter(
      (name) =>
        (name in AMOUNTS || name in ACTIONS) &&
        this.isOpen(name) &&
        readByEach.filter((names) => names.includes(name)).length * 2 > readByEach.length,
    );
    if (central.length === 0) return false;
    const amounts = moves(this.motion) ? [] : this.from(AMOUNTS, central);
    if (
      amounts.length > 0 &&
      (this.tryChange(amounts, moves) || this.tryChange([...amounts, ...this.walking()], moves))
    )
      return true;
    const isWalking = read.some((name) => name in WALKING && !this.isOpen(name));
    // A one-shot that plays anyway is no reason for an action.
    const adds = ({ summary, oneShots }: Motion): boolean =>
      summary.endsAt > 0 || oneShots.length > this.motion.oneShots.length;
    if (!isWalking && this.runAction(central, adds)) return true;
    this.tryChange(amounts, always);
    return false;
  }

  /** The last resort: a moving target, or any one flag. A state gets it only if all it does is look. */
  private makeMove(): void {
    const { all: read, byEach: readByEach } = this.reads;
    const onlyLooks =
      readByEach.every((names) => names.length > 0) &&
      read.every((name) => name in SWEEPS || TRAITS.test(name));
    if (this.target.isState && !onlyLooks) return;
    const open = read.filter((name) => this.isOpen(name));
    if (this.tryChange(this.from(SWEEPS, open), moves)) return;
    if (!this.dependsOnTime()) return;
    this.switchesAmong(read).some((name) => this.tryChange([[name, '1']], moves));
  }

  /** Whether the clip is one animation, always at full weight, in which nothing can change. */
  private isFixedPose(): boolean {
    const { animation } = this.players[0];
    if (this.target.isState || !animation?.pose || animation.blendWeight || animation.startDelay)
      return false;
    return animation.definition.length === 0 && !this.dependsOnTime();
  }

  /** Unless this holds, no flag can make the players move, so none need be tried. */
  private dependsOnTime(): boolean {
    const { evaluator } = this.tools;
    const varies = (routine: Routine | undefined): boolean =>
      routine !== undefined && evaluator.mayVary(routine, this.assignment.inputs);
    return this.players.some(
      ({ weight, animation }) =>
        !animation ||
        animation.timeUpdate ||
        varies(animation.pose) ||
        varies(weight) ||
        varies(animation.blendWeight),
    );
  }

  /** An animation that would leave the rest pose as it is gets each flag that brings out more of it. */
  private makeVisible(): void {
    const flags = this.switchesAmong(this.reads.all.filter((name) => FLAG_NAMES.test(name)));
    const posed = (inputs: InputMap): number => countPosedAxes(this.tools.evaluator, this.players, inputs);
    if (flags.length === 0 || posed(this.assignment.inputs) > 0) return;
    for (const name of flags) {
      const { inputs } = this.assignment;
      if (posed(new Map(inputs).set(name, '1')) > posed(inputs)) this.tryChange([[name, '1']], always);
    }
  }

  private switchesAmong(names: readonly string[]): string[] {
    return names
      .filter(
        (name) => this.isOpen(name) && !TRAITS.test(name) && this.tools.simulator.isSuppliedByGame(name),
      )
      .slice(0, MOST_SWITCHES_TRIED);
  }

  private runAction(names: readonly string[], helps: (motion: Motion) => boolean): boolean {
    return this.from(ACTIONS, names).some((input) =>
      this.tryChange([input, ...this.openAmong(COMPANIONS[input[0]] ?? {})], helps),
    );
  }

  private walking(): InputChange {
    if (!this.reads.all.some((name) => name in WALKING)) return [];
    return this.openAmong(WALKING);
  }

  private openAmong(values: Values): InputChange {
    return this.tools.evaluator.applicable(values).filter(([name]) => this.isOpen(name));
  }

  private from(table: Values, names: readonly string[]): InputChange {
    return names
      .filter((name) => name in table && this.tools.evaluator.isFree(name))
      .map((name) => [name, table[name]]);
  }

  private isOpen(name: string): boolean {
    return givenInput(this.assignment.inputs, name) === undefined;
  }

  private tryChange(change: InputChange, helps: (motion: Motion) => boolean): boolean {
    return change.length > 0 && this.adopt(this.tools.solver.changed(this.assignment, change), helps);
  }

  private adopt(proposed: Assignment | undefined, helps: (motion: Motion) => boolean): boolean {
    const motion = proposed && this.target.motion(proposed.inputs);
    if (!motion || !helps(motion) || !this.target.allows(proposed.inputs)) return false;
    this.assignment = proposed;
    this.motion = motion;
    return true;
  }
}

/** The players, and what the controllers among them start with. */
function withNested(players: readonly PlayerNode[], all: PlayerNode[]): PlayerNode[] {
  for (let index = 0; index < players.length; index++) {
    all.push(players[index]);
    if (!players[index].animation) withNested(initialStateOf(players[index]).players, all);
  }
  return all;
}

/** How many axes the players may move away from the rest pose. Keys, and values that vary, count. */
function countPosedAxes(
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
