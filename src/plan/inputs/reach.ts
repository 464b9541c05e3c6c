import type { InputMap } from '../../game/inputs.js';
import type { PlayerNode, StateNode } from '../../link/program.js';
import { keyOfInputs, type RunSettings, type Simulator } from '../simulator.js';
import { initialStateOf } from './paths.js';
import type { Router } from './routes.js';
import type { Assignment, Solver } from './solver.js';

/** How long the entity runs freely before a state counts as not reached. */
const LONGEST_REACH = 60;
/** Nor does it run on once its loops have done this much, as a minute of heavy ones would take far too long. */
const MOST_LOOP_INSTRUCTIONS = 2e7;
/** Nor once a controller has tested this many transitions, which only one with hundreds in a state does. */
const MOST_TRANSITIONS_TESTED = 200_000;
/** How many times the inputs may change on the way to a state. */
const MOST_PHASES = 4;
const MOST_ASSIGNMENTS_TRIED = 4;
/** Where a draw decides the way, this many more seeds are tried. */
const MORE_SEEDS = 8;
/** After a state is entered, its inputs last one of these times longer before the next state's take over. */
const PHASE_MARGINS = [0.1, 1, 4];

/** Well above the weight below which the VM skips a player. */
const SURE_WEIGHT = 1e-3;

export interface Arrival {
  readonly assignment: Assignment;
  /** Seconds until the entity was seen to enter the state; absent if it never was. */
  readonly enteredAt?: number;
  /** Of the run in which it was entered, if not the usual one. */
  readonly seed?: number;
  readonly failure?: string;
}

/** Finds inputs under which the entity, running freely, enters a state. */
export class Reachability {
  private readonly rest: Assignment;
  private readonly arrivals: Map<StateNode, Arrival>[] = [];
  /** For each run that went on to its end, the states that it entered. Many states are sought in the same run. */
  private readonly finishedRuns = new Map<string, ReadonlySet<StateNode>>();

  /** `freeRun` is the run that the inputs are tried in. */
  constructor(
    private readonly simulator: Simulator,
    private readonly router: Router,
    private readonly solver: Solver,
    private readonly freeRun: RunSettings,
  ) {
    this.rest = router.rest[0];
  }

  reach(subject: PlayerNode, index: number): Arrival {
    const references = this.referencesTo(subject, index);
    // This needs no dry run.
    if (this.restsIn(subject, index))
      return { assignment: this.router.reach(references[0])[0], enteredAt: 0 };
    if (references.length === 0) {
      // Its inputs still suit the state, as if the controller were played.
      const [assignment = this.rest] = this.router.reach(subject.states[index]);
      return { assignment, failure: 'the entity never plays this controller' };
    }
    const arrivals = references.slice(0, MOST_ASSIGNMENTS_TRIED).map((state) => this.arrive(state));
    const reached = arrivals.filter(({ enteredAt }) => enteredAt !== undefined);
    return reached.sort((a, b) => a.assignment.cost - b.assignment.cost)[0] ?? arrivals[0];
  }

  /** Runs the entity freely, and gives the time at which it enters the state. */
  confirm(inputs: InputMap, subject: PlayerNode, index: number, seed?: number): number | undefined {
    return this.entryTime(inputs, this.referencesTo(subject, index), seed);
  }

  /** Whether the resting entity starts in this state and never leaves it, so that holding it changes nothing. */
  restsIn(subject: PlayerNode, index: number): boolean {
    const references = this.referencesTo(subject, index);
    if (references.length !== 1) return false;
    const [state] = references;
    const { parent, weight } = state.controller;
    const { valueOf } = this.rest;
    const isPlayed = !parent && (!weight || (valueOf(weight.result) ?? 0) > SURE_WEIGHT);
    return (
      isPlayed &&
      state === initialStateOf(state.controller) &&
      state.conditions.every(({ result, carriesState }) => !carriesState && valueOf(result) === 0)
    );
  }

  private referencesTo(subject: PlayerNode, index: number): StateNode[] {
    return this.router.referencesTo(subject).map(({ states }) => states[index]);
  }

  private entryTime(
    inputs: InputMap,
    states: readonly StateNode[],
    seed = this.freeRun.seed,
  ): number | undefined {
    if (states.length === 0) return undefined;
    const key = `${seed} ${keyOfInputs(inputs)}`;
    const entered = this.finishedRuns.get(key);
    if (entered && !states.some((state) => entered.has(state))) return undefined;

    const { step } = this.freeRun;
    const dryRun = this.simulator.dryRun({ ...this.freeRun, inputs, seed });
    for (let tested = 0; tested < MOST_TRANSITIONS_TESTED;) {
      // Most states are entered at once, and only then does the exact frame matter.
      const frames = 1 + (dryRun.frame >> 5);
      dryRun.advance(frames);
      for (let index = 0; index < states.length; index++)
        if (dryRun.timesEntered(states[index]) > 0) return (dryRun.frame - 1) * step;
      if (dryRun.frame * step >= LONGEST_REACH || dryRun.loopInstructions >= MOST_LOOP_INSTRUCTIONS) {
        const all = this.simulator.program.players.flatMap((player) => player.states);
        this.finishedRuns.set(key, new Set(all.filter((state) => dryRun.timesEntered(state) > 0)));
        break;
      }
      tested += frames * dryRun.currentState(states[0].controller).conditions.length;
    }
    return undefined;
  }

  /** `phases` is how many more times the inputs may change. */
  private arrive(state: StateNode, phases = MOST_PHASES): Arrival {
    const known = (this.arrivals[phases] ??= new Map());
    if (!known.has(state)) known.set(state, this.search(state, phases));
    return known.get(state)!;
  }

  private search(state: StateNode, phases: number): Arrival {
    const { router, rest } = this;
    const paths = router.pathsTo(state);
    const played = router.play(state.controller);
    if (paths.length === 0 && state !== initialStateOf(state.controller)) {
      const [assignment = rest] = router.preferStaying(played, state);
      return { assignment, failure: 'no transition leads to it from the initial state' };
    }
    const assignments = router.reach(state);
    const direct = this.firstConfirmed(assignments, state);
    if (direct) return direct;

    const [best] = assignments;
    // Among very many transitions, one that was left out of account may have come first.
    if (best && paths.length > 0 && router.skipsRivals(paths[0])) {
      const thorough = this.firstConfirmed(router.take(paths[0], assignments, Infinity), state);
      if (thorough) return thorough;
    }

    // A condition may wait on a variable that another state's script assigns.
    for (const other of best ? router.statesAwaitedBy(best, MOST_ASSIGNMENTS_TRIED) : []) {
      const together =
        other !== state && this.firstConfirmed(router.reach(other, assignments).slice(0, 1), state);
      if (together) return together;
    }

    // The last transition may need the opposite of what led to the state before it.
    let suited: Assignment | undefined;
    for (const path of paths) {
      const [last] = router.preferStaying(router.take(path, played), state);
      suited ??= last;
      for (const margin of last && phases > 0 ? PHASE_MARGINS : []) {
        const phased = this.after(this.arrive(path.from, phases - 1), margin, last, state);
        if (phased) return phased;
      }
    }
    for (let attempt = 1; best && attempt <= MORE_SEEDS && router.waitsOnChance(best); attempt++) {
      const seed = this.freeRun.seed + attempt;
      const enteredAt = this.entryTime(best.inputs, [state], seed);
      if (enteredAt !== undefined) return { assignment: best, enteredAt, seed };
    }

    const assignment = best ?? suited;
    if (assignment)
      return { assignment, failure: `it was not entered within ${LONGEST_REACH} s under these inputs` };
    if (played.length === 0)
      return { assignment: rest, failure: 'no inputs were found under which its controller is played' };
    return { assignment: rest, failure: 'no inputs were found that make a transition to it hold' };
  }

  private firstConfirmed(assignments: readonly Assignment[], state: StateNode): Arrival | undefined {
    const tried = new Set<string>();
    for (const assignment of assignments) {
      const key = keyOfInputs(assignment.inputs);
      if (tried.has(key) || tried.size >= MOST_ASSIGNMENTS_TRIED) continue;
      tried.add(key);
      const enteredAt = this.entryTime(assignment.inputs, [state]);
      if (enteredAt !== undefined) return { assignment, enteredAt };
    }
    return undefined;
  }

  /** Inputs that are those of an earlier arrival until it has happened, and `last` from then on. */
  private after(earlier: Arrival, margin: number, last: Assignment, state: StateNode): Arrival | undefined {
    if (earlier.enteredAt === undefined) return undefined;
    const switchAt = Number((earlier.enteredAt + margin).toFixed(2));
    const inputs = new Map<string, string>();
    for (const name of new Set([...earlier.assignment.inputs.keys(), ...last.inputs.keys()])) {
      const [before, then] = [earlier.assignment, last].map(
        (assignment) => assignment.inputs.get(name) ?? this.simulator.restingMolang(name),
      );
      inputs.set(
        name,
        before === then
          ? then
          : `query.life_time < ${switchAt} ? ${before.includes('?') ? `(${before})` : before} : ${then}`,
      );
    }
    const enteredAt = this.entryTime(inputs, [state]);
    const assignment = {
      ...this.solver.start(inputs),
      constraints: last.constraints,
      cost: earlier.assignment.cost + last.cost,
    };
    return enteredAt === undefined ? undefined : { assignment, enteredAt };
  }
}
