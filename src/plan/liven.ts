import type { Routine } from '../molang/compiler.js';
import { bareName } from '../molang/names.js';
import { FIRST_FREE_SLOT } from '../molang/symbols.js';
import type { Change } from './candidates.js';
import {
  ACTIONS,
  AMOUNTS,
  COMPANIONS,
  FLAG_NAMES,
  SWEEPS,
  TRAITS,
  WALKING,
  type Values,
} from './game-values.js';
import { givenInput } from './inputs.js';
import type { Knowledge } from './knowledge.js';
import type { Outlook } from './outlook.js';
import { initialStateOf } from './paths.js';
import { countPosedAxes } from './posed-axes.js';
import type { InputMap, PlayerNode, Stage } from './program.js';
import type { Draft, Solver } from './solver.js';

const MOST_SWITCHES_TRIED = 8;
/** A period of one tick is only `query.frame_alpha` showing through. */
const TICK = 0.0501;

/** The clip that is being given its inputs. */
export interface Audition {
  /** What its subject plays. */
  readonly players: readonly PlayerNode[];
  readonly isState: boolean;
  /** What the subject does under some inputs, once it has settled. */
  outlook(inputs: InputMap): Outlook;
  allows(inputs: InputMap): boolean;
}

const acts = ({ movement, oneShots }: Outlook): boolean => movement.endsAt > 0 || oneShots.length > 0;
const moves = (outlook: Outlook): boolean =>
  acts(outlook) ||
  outlook.movement.irregular ||
  outlook.movement.waves.some(({ period, swing }) => period > TICK && swing > 0);
const plays = ({ playsAnything }: Outlook): boolean => playsAnything;
const always = (): boolean => true;

/** What the planner has for one entity. */
export interface Means {
  readonly stage: Stage;
  readonly knowledge: Knowledge;
  readonly solver: Solver;
}

/** Adds the inputs that make a clip's own animations show and move, as few as will do. */
export function liven(start: Draft, audition: Audition, means: Means): InputMap {
  const players = withNested(audition.players);
  return players.some(readsAnInput) ? new Livening(start, audition, means, players).run() : start.inputs;
}

class Livening {
  private outlook: Outlook;
  /** The inputs of the weights and clocks, those of each animation's bones, and all of them together. */
  private readonly drivers: readonly string[];
  private readonly readByEach: readonly (readonly string[])[];
  private readonly read: readonly string[];

  constructor(
    private draft: Draft,
    private readonly audition: Audition,
    private readonly means: Means,
    private readonly players: readonly PlayerNode[],
  ) {
    const inputsOf = (routine?: Routine): readonly string[] => means.knowledge.inputsOfRoutine(routine);
    this.drivers = players
      .flatMap(({ weight, animation }) => [weight, animation?.timeUpdate, animation?.blendWeight])
      .flatMap(inputsOf);
    this.readByEach = players.flatMap(({ animation }) => (animation ? [inputsOf(animation.pose)] : []));
    this.read = [...new Set([...this.drivers, ...this.readByEach.flat()].map(asInTables))];
    this.outlook = audition.outlook(draft.inputs);
  }

  run(): InputMap {
    this.giveWeight();
    // What the state was entered by is what it is about.
    const chosen = this.read.filter((name) => !this.isOpen(name));
    if (this.developChosen(chosen)) return this.draft.inputs;
    if (!moves(this.outlook)) this.tryChange(this.walk(), moves);
    const isSettled = !chosen.some((name) => name in AMOUNTS) && this.developCentral();
    if (!isSettled && !moves(this.outlook)) this.stir();
    if (!this.audition.isState && !moves(this.outlook)) this.unveil();
    return this.draft.inputs;
  }

  private giveWeight(): void {
    if (this.drivers.some((name) => name in WALKING)) this.tryChange(this.walk(), plays);
    if (plays(this.outlook)) return;
    const gates = this.players.flatMap(({ weight, animation }) => weight ?? animation?.blendWeight ?? []);
    gates.some(({ result }) =>
      this.adopt(this.means.solver.require([this.draft], result, 'positive')[0], plays),
    );
  }

  /** Takes amounts in full and runs through an action. Returns whether an action runs. */
  private developChosen(chosen: readonly string[]): boolean {
    this.tryChange(this.from(AMOUNTS, chosen), always);
    return this.act(chosen, acts) || (acts(this.outlook) && chosen.some((name) => name in ACTIONS));
  }

  /** The same for what most of the animations read; the rest is a side issue. Returns whether that set them going. */
  private developCentral(): boolean {
    const { read, readByEach } = this;
    const central = read.filter(
      (name) =>
        this.isOpen(name) &&
        readByEach.filter((names) => names.includes(name)).length * 2 > readByEach.length,
    );
    const amounts = moves(this.outlook) ? [] : this.from(AMOUNTS, central);
    if (
      amounts.length > 0 &&
      (this.tryChange(amounts, moves) || this.tryChange([...amounts, ...this.walk()], moves))
    )
      return true;
    const isWalking = read.some((name) => name in WALKING && !this.isOpen(name));
    // A one-shot that plays anyway is no reason for an action.
    const adds = ({ movement, oneShots }: Outlook): boolean =>
      movement.endsAt > 0 || oneShots.length > this.outlook.oneShots.length;
    if (!isWalking && this.act(central, adds)) return true;
    this.tryChange(amounts, always);
    return false;
  }

  /** The last resort: a moving target, or any one flag. A state gets it only if all it does is look. */
  private stir(): void {
    const { read, readByEach } = this;
    const onlyLooks =
      readByEach.every((names) => names.length > 0) &&
      read.every((name) => name in SWEEPS || TRAITS.test(name));
    if (this.audition.isState && !onlyLooks) return;
    const open = read.filter((name) => this.isOpen(name));
    if (this.tryChange(this.from(SWEEPS, open), moves)) return;
    this.switchesAmong(read).some((name) => this.tryChange([[name, '1']], moves));
  }

  /** An animation that would leave the rest pose as it is gets each flag that brings out more of it. */
  private unveil(): void {
    const flags = this.switchesAmong(this.read.filter((name) => FLAG_NAMES.test(name)));
    const posed = (inputs: InputMap): number => countPosedAxes(this.means.knowledge, this.players, inputs);
    if (flags.length === 0 || posed(this.draft.inputs) > 0) return;
    for (const name of flags) {
      const { inputs } = this.draft;
      if (posed(new Map(inputs).set(name, '1')) > posed(inputs)) this.tryChange([[name, '1']], always);
    }
  }

  private switchesAmong(names: readonly string[]): string[] {
    return names
      .filter((name) => this.isOpen(name) && !TRAITS.test(name) && this.means.stage.isSuppliedByGame(name))
      .slice(0, MOST_SWITCHES_TRIED);
  }

  private act(names: readonly string[], helps: (outlook: Outlook) => boolean): boolean {
    return this.from(ACTIONS, names).some((input) =>
      this.tryChange([input, ...this.openAmong(COMPANIONS[input[0]] ?? {})], helps),
    );
  }

  private walk(): Change {
    if (!this.read.some((name) => name in WALKING)) return [];
    return this.openAmong(WALKING);
  }

  private openAmong(values: Values): Change {
    return this.means.knowledge.applicable(values).filter(([name]) => this.isOpen(name));
  }

  private from(table: Values, names: readonly string[]): Change {
    return names
      .filter((name) => name in table && this.means.knowledge.isFree(name))
      .map((name) => [name, table[name]]);
  }

  private isOpen(name: string): boolean {
    return givenInput(this.draft.inputs, name) === undefined;
  }

  private tryChange(change: Change, helps: (outlook: Outlook) => boolean): boolean {
    return change.length > 0 && this.adopt(this.means.solver.changed(this.draft, change), helps);
  }

  private adopt(proposed: Draft | undefined, helps: (outlook: Outlook) => boolean): boolean {
    const outlook = proposed && this.audition.outlook(proposed.inputs);
    if (!outlook || !helps(outlook) || !this.audition.allows(proposed.inputs)) return false;
    this.draft = proposed;
    this.outlook = outlook;
    return true;
  }
}

/** A sweep stands for all forms of its query. */
const asInTables = (name: string): string => (bareName(name) in SWEEPS ? bareName(name) : name);

/** The players, and what the controllers among them start with. */
function withNested(players: readonly PlayerNode[]): PlayerNode[] {
  return players.flatMap((player) =>
    player.animation ? [player] : [player, ...withNested(initialStateOf(player).players)],
  );
}

function readsAnInput({ weight, animation }: PlayerNode): boolean {
  const reads = (routine?: Routine): boolean =>
    routine !== undefined && routine.reads.some((slot) => slot >= FIRST_FREE_SLOT);
  return (
    reads(weight) || reads(animation?.pose) || reads(animation?.timeUpdate) || reads(animation?.blendWeight)
  );
}
