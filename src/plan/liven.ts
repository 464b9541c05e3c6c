import { gait, type Change } from './candidates.js';
import type { Forecaster, Outlook } from './forecast.js';
import { FULL_AMOUNTS, PROGRESS, SWEEPS, WALKING } from './game-values.js';
import type { Knowledge } from './knowledge.js';
import type { PlayerNode, Stage, Take } from './program.js';
import { initialStateOf } from './routes.js';
import type { Draft, Solver } from './solver.js';

/** A ramp starts this far along, so that conditions such as `attack_time > 0` hold from frame 0. */
const RAMP_START = 0.001;
const MOST_SWITCHES_TRIED = 8;

const moves = ({ movement, oneShots }: Outlook): boolean =>
  !movement.isStill || movement.endsAt > 0 || oneShots.length > 0;

/** Adds the inputs that make a clip's own animations show and move. */
export class Livener {
  constructor(
    private readonly stage: Stage,
    private readonly knowledge: Knowledge,
    private readonly solver: Solver,
    private readonly forecaster: Forecaster,
  ) {}

  /** `players` are what the take's subject plays. A change is dropped unless `isAllowed` agrees to it. */
  liven(
    start: Draft,
    take: Take,
    players: readonly PlayerNode[],
    isAllowed: (draft: Draft) => boolean,
  ): Draft {
    const { knowledge, solver } = this;
    let draft = start;
    const outlookOf = (proposed: Draft): Outlook =>
      this.forecaster.forecast({ ...take, inputs: proposed.inputs }).own;
    const adopt = (
      proposed: Draft | undefined,
      helps: (outlook: Outlook) => boolean = () => true,
    ): boolean => {
      if (!proposed || !helps(outlookOf(proposed)) || !isAllowed(proposed)) return false;
      draft = proposed;
      return true;
    };
    const change = (inputs: Change): Draft | undefined =>
      inputs.length > 0 ? solver.changed(draft, inputs) : undefined;
    const walk = (): Draft | undefined =>
      change(gait(knowledge, WALKING).filter(([name]) => !draft.inputs.has(name)));

    const all = withNested(players);
    const drivers = new Set(
      all.flatMap(({ weight, animation }) =>
        [weight, animation?.timeUpdate, animation?.blendWeight].flatMap((routine) =>
          knowledge.inputsOfRoutine(routine),
        ),
      ),
    );
    const read = [
      ...new Set([...drivers, ...all.flatMap(({ animation }) => knowledge.inputsOfRoutine(animation?.pose))]),
    ];
    if (read.length === 0) return draft;

    // A weight that is a plain condition on movement, such as "while standing", is better left as it is.
    if ([...drivers].some((name) => name in WALKING)) adopt(walk(), moves);
    if (!outlookOf(draft).playsAnything) {
      const gates = all.flatMap(({ weight, animation }) => weight ?? animation?.blendWeight ?? []);
      gates.some(({ result }) =>
        adopt(solver.require([draft], result, 'positive')[0], (outlook) => outlook.playsAnything),
      );
    }

    // An input that the state was entered by is what it is about. Others only come in if it stands still.
    const tell = (names: readonly string[]): void => {
      const amounts = names.filter((name) => name in FULL_AMOUNTS && !draft.inputs.has(name));
      if (names !== read || amounts.length === 1)
        adopt(change(amounts.map((name) => [name, FULL_AMOUNTS[name]])));
      names.some(
        (name) =>
          name in PROGRESS &&
          adopt(
            change([[name, rampOf(PROGRESS[name])]]),
            ({ movement, oneShots }) => movement.endsAt > 0 || oneShots.length > 0,
          ),
      );
    };
    tell(read.filter((name) => draft.inputs.has(name)));
    if (
      players.length === 1 &&
      players[0].animation &&
      !players[0].weight &&
      !read.some((name) => name in WALKING)
        ? outlookOf(draft).movement.endsAt === 0
        : !moves(outlookOf(draft))
    )
      tell(read);
    if (read.some((name) => name in WALKING) && !moves(outlookOf(draft))) adopt(walk(), moves);
    if (moves(outlookOf(draft))) return draft;

    const open = read.filter((name) => !draft.inputs.has(name));
    const switches = open
      .filter((name) => !(name in SWEEPS) && this.stage.isSuppliedByGame(name))
      .slice(0, MOST_SWITCHES_TRIED);
    if (!switches.some((name) => adopt(change([[name, '1']]), moves))) {
      adopt(change(open.filter((name) => name in SWEEPS).map((name) => [name, SWEEPS[name]])), moves);
    }
    return draft;
  }
}

/** The players, and what the controllers among them start with. */
function withNested(players: readonly PlayerNode[]): PlayerNode[] {
  return players.flatMap((player) =>
    player.animation ? [player] : [player, ...withNested(initialStateOf(player).players)],
  );
}

function rampOf({ from, to, seconds }: (typeof PROGRESS)[string]): string {
  const progress = `math.clamp(query.clip_time / ${seconds}, ${RAMP_START}, 1)`;
  return from === 0 && to === 1 ? progress : `math.lerp(${from}, ${to}, ${progress})`;
}
