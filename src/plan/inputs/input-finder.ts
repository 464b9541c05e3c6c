import type { InputMap } from '../../game/inputs.js';
import { gaitAt, WALKING, WALKING_SPEED } from '../../game/values.js';
import type { PlayerNode, StateNode } from '../../link/program.js';
import type { RunSettings, Simulator } from '../simulator.js';
import type { MotionAnalysis } from '../timing/motion.js';
import { activate, type ActivationTools } from './activation.js';
import { PartialEvaluator } from './partial-evaluator.js';
import { Reachability, type Arrival } from './reach.js';
import { Router } from './routes.js';
import { Solver, type Assignment } from './solver.js';

/** In seconds: a stride that is too quick for a walk, and the one that such a mob is slowed to. */
const HURRIED_STRIDE = 0.4;
const CALM_STRIDE = 0.8;
/** Of the places where an entity plays one animation, how many are compared. */
const MOST_REFERENCES = 16;

/** What the clip's run does under some inputs, once it has settled. */
export type Analyse = (inputs: InputMap) => MotionAnalysis;

/** Where the entity plays an animation, and the inputs that make it do so. */
interface Use {
  readonly assignment: Assignment;
  readonly state?: StateNode;
  readonly arrival?: Arrival;
}

/** Chooses the inputs of one entity's clips. */
export class InputFinder {
  private readonly tools: ActivationTools;
  private readonly router: Router;
  private readonly reachability: Reachability;

  /** `freeRun` is the entity running freely, under the user's inputs alone. */
  constructor(simulator: Simulator, freeRun: RunSettings) {
    const evaluator = new PartialEvaluator(simulator, freeRun.inputs);
    const solver = new Solver(evaluator);
    this.tools = { simulator, evaluator, solver };
    this.router = new Router(simulator.program, evaluator, solver, solver.start(freeRun.inputs));
    this.reachability = new Reachability(simulator, this.router, solver, freeRun);
  }

  /** See `Reachability.restsIn`. */
  restsIn(controller: PlayerNode, state: number): boolean {
    return this.reachability.restsIn(controller, state);
  }

  /** `inputs` hold the usual walk. */
  forWalk(inputs: InputMap, analyse: Analyse): InputMap {
    return this.paced(this.tools.solver.start(inputs), analyse, () => true);
  }

  forState(controller: PlayerNode, index: number, analyse: Analyse): { inputs: InputMap; arrival: Arrival } {
    const state = controller.states[index];
    const arrival = this.reachability.reach(controller, index);
    const use = { assignment: arrival.assignment, state, arrival };
    return { inputs: this.activated(use, state.players, true, analyse), arrival };
  }

  /** Also gives the state that plays the animation under those inputs, if one does. */
  forAnimation(animation: PlayerNode, analyse: Analyse): { inputs: InputMap; state?: StateNode } {
    const use = this.plainestUseOf(animation) ?? { assignment: this.suggestedByName(animation) };
    return { inputs: this.activated(use, [animation], false, analyse), state: use.state };
  }

  /** An animation that the entity never plays gets the flags that it is named after: `baby_sit` is for a baby. */
  private suggestedByName({ name }: PlayerNode): Assignment {
    const { evaluator, solver } = this.tools;
    const [rest] = this.router.rest;
    const flags = name
      .toLowerCase()
      .split(/[._]/)
      .map((word) => `query.is_${word}`)
      .filter((flag) => evaluator.symbols.slots.has(flag) && evaluator.isFree(flag));
    return (
      (flags.length > 0 &&
        solver.changed(
          rest,
          flags.map((flag) => [flag, '1']),
        )) ||
      rest
    );
  }

  private plainestUseOf(animation: PlayerNode): Use | undefined {
    let best: Use | undefined;
    for (const reference of this.router.referencesTo(animation).slice(0, MOST_REFERENCES)) {
      const use = this.useAt(reference);
      if (use && (!best || costOf(use) < costOf(best))) best = use;
      if (best && costOf(best) === 0) break;
    }
    return best;
  }

  private useAt(reference: PlayerNode): Use | undefined {
    const { parent: state, weight } = reference;
    const arrival = state && this.reachability.reach(state.controller, state.index);
    if (arrival && !weight) return { assignment: arrival.assignment, state, arrival };
    if (arrival && weight) {
      const [assignment] = this.tools.solver.require([arrival.assignment], weight.result, 'positive');
      if (assignment) return { assignment, state, arrival };
    }
    // The best inputs for the state may rule the weight out, and others not.
    const [assignment] = this.router.play(reference);
    return assignment && { assignment, state };
  }

  private activated(
    { assignment, state, arrival }: Use,
    players: readonly PlayerNode[],
    isState: boolean,
    analyse: Analyse,
  ): InputMap {
    const allows = (inputs: InputMap): boolean =>
      arrival?.enteredAt === undefined ||
      this.reachability.confirm(inputs, state!.controller, state!.index, arrival.seed) !== undefined;
    const target = { players, isState, motion: (inputs: InputMap) => analyse(inputs).own, allows };
    return this.paced(activate(assignment, target, this.tools), analyse, allows);
  }

  /** A mob whose legs would race at the usual walk, as a turtle's do, is a slow one. */
  private paced(assignment: Assignment, analyse: Analyse, allows: (inputs: InputMap) => boolean): InputMap {
    const { inputs } = assignment;
    const { evaluator, solver } = this.tools;
    const walks = (name: string): boolean => inputs.get(name) === WALKING[name] && evaluator.isFree(name);
    if (inputs.size === 0 || !evaluator.applicable(WALKING).some(([name]) => walks(name))) return inputs;
    const stride = mainPeriodOf(analyse(inputs));
    if (!(stride < HURRIED_STRIDE)) return inputs;

    const speed = Number(((WALKING_SPEED * stride) / CALM_STRIDE).toPrecision(1));
    const change = Object.entries(gaitAt(speed)).filter(([name]) => walks(name));
    const slower = solver.changed(assignment, change)?.inputs;
    // A quick wriggle that runs on the clock stays as quick.
    return slower && mainPeriodOf(analyse(slower)) >= HURRIED_STRIDE && allows(slower) ? slower : inputs;
  }
}

/** A state that was not seen to be entered comes after all that were. */
function costOf({ assignment, arrival }: Use): number {
  return assignment.cost + (arrival?.failure ? 1000 : 0);
}

/** Of the wave that swings most in what the clip is about; NaN if nothing swings. */
function mainPeriodOf({ settings, own, others }: MotionAnalysis): number {
  const [main] = (settings.subject ? own : others).summary.largestFirst();
  return main?.total > 0 ? main.period : NaN;
}
