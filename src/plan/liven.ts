import type { Routine } from '../molang/compiler.js';
import { bareName } from '../molang/names.js';
import { FIRST_FREE_SLOT } from '../molang/symbols.js';
import { gait, type Change } from './candidates.js';
import { ACTIONS, AMOUNTS, SWEEPS, TRAITS, WALKING } from './game-values.js';
import { givenInput } from './inputs.js';
import type { Knowledge } from './knowledge.js';
import type { Outlook } from './outlook.js';
import { initialStateOf } from './paths.js';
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

/** Adds the inputs that make a clip's own animations show and move, as few as will do. */
export class Livener {
  constructor(
    private readonly stage: Stage,
    private readonly knowledge: Knowledge,
    private readonly solver: Solver,
  ) {}

  liven(start: Draft, audition: Audition): InputMap {
    const { knowledge, solver } = this;
    const players = withNested(audition.players);
    if (!players.some(readsAnInput)) return start.inputs;
    const drivers = players
      .flatMap(({ weight, animation }) => [weight, animation?.timeUpdate, animation?.blendWeight])
      .flatMap((routine) => knowledge.inputsOfRoutine(routine));
    const readByEach = players.flatMap(({ animation }) =>
      animation ? [knowledge.inputsOfRoutine(animation.pose)] : [],
    );
    const read = [...new Set([...drivers, ...readByEach.flat()].map(asInTables))];

    let draft = start;
    let outlook = audition.outlook(draft.inputs);
    const adopt = (proposed: Draft | undefined, helps: (outlook: Outlook) => boolean): boolean => {
      const next = proposed && audition.outlook(proposed.inputs);
      if (!next || !helps(next) || !audition.allows(proposed.inputs)) return false;
      [draft, outlook] = [proposed, next];
      return true;
    };
    const tryChange = (change: Change, helps: (outlook: Outlook) => boolean): boolean =>
      change.length > 0 && adopt(solver.changed(draft, change), helps);
    const isOpen = (name: string): boolean => givenInput(draft.inputs, name) === undefined;
    const from = (table: typeof WALKING, names: readonly string[]): Change =>
      names.filter((name) => name in table && knowledge.isFree(name)).map((name) => [name, table[name]]);
    const walk = (): Change =>
      read.some((name) => name in WALKING) ? gait(knowledge, WALKING).filter(([name]) => isOpen(name)) : [];
    const act = (names: readonly string[]): boolean =>
      from(ACTIONS, names).some((input) => tryChange([input], acts));

    if (drivers.some((name) => name in WALKING)) tryChange(walk(), (next) => next.playsAnything);
    if (!outlook.playsAnything) {
      const gates = players.flatMap(({ weight, animation }) => weight ?? animation?.blendWeight ?? []);
      gates.some(({ result }) =>
        adopt(solver.require([draft], result, 'positive')[0], (next) => next.playsAnything),
      );
    }
    // What the state was entered by is what it is about.
    const chosen = read.filter((name) => !isOpen(name));
    tryChange(from(AMOUNTS, chosen), () => true);
    if (act(chosen) || (acts(outlook) && chosen.some((name) => name in ACTIONS))) return draft.inputs;
    if (!moves(outlook)) tryChange(walk(), moves);

    // Where many animations play, what only some of them read is a side issue.
    const central = read.filter(
      (name) =>
        isOpen(name) && readByEach.filter((names) => names.includes(name)).length * 2 > readByEach.length,
    );
    if (!chosen.some((name) => name in AMOUNTS)) {
      const amounts = moves(outlook) ? [] : from(AMOUNTS, central);
      const hasCome =
        tryChange(amounts, moves) || (amounts.length > 0 && tryChange([...amounts, ...walk()], moves));
      const isWalking = read.some((name) => name in WALKING && !isOpen(name));
      if (hasCome || (!isWalking && act(central))) return draft.inputs;
      tryChange(amounts, () => true);
    }

    const onlyLooks =
      readByEach.every((names) => names.length > 0) &&
      read.every((name) => name in SWEEPS || TRAITS.test(name));
    if (moves(outlook) || (audition.isState && !onlyLooks)) return draft.inputs;
    if (!tryChange(from(SWEEPS, read.filter(isOpen)), moves)) {
      const switches = read.filter(
        (name) => isOpen(name) && !TRAITS.test(name) && this.stage.isSuppliedByGame(name),
      );
      switches.slice(0, MOST_SWITCHES_TRIED).some((name) => tryChange([[name, '1']], moves));
    }
    return draft.inputs;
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
