import type { PlayerNode, Program, StateNode } from '../../link/program.js';
import { Op } from '../../molang/opcodes.js';
import { groupBy, remembered } from '../../util/lists.js';
import type { PartialEvaluator } from './partial-evaluator.js';
import { findPaths, initialStateOf, LONGEST_PATH, playedFrom, targetOf, type Path } from './paths.js';
import { byCost, constrainedNodes, type Assignment, type Solver } from './solver.js';

/** Of the transitions that come before one in its state, this many at either end are made to fail at first. */
const MOST_RIVALS = 24;

type Assignments = readonly Assignment[];

/** Turns paths through the controllers into constraints on the inputs. Each list has the cheapest first. */
export class Router {
  /** The assignment that changes nothing, as a list. */
  readonly rest: Assignments;
  private readonly played: readonly PlayerNode[];
  private readonly references: ReadonlyMap<number, PlayerNode[]>;
  private readonly paths = new Map<PlayerNode, Path[][]>();
  /** What follows from `rest`. States share their controllers and the first parts of their paths. */
  private readonly fromRest = new Map<PlayerNode | StateNode | Path, Assignments>();
  private assigners: ReadonlyMap<number, { state: StateNode; order: number }[]> | undefined;

  constructor(
    program: Program,
    private readonly evaluator: PartialEvaluator,
    private readonly solver: Solver,
    rest: Assignment,
  ) {
    this.rest = [rest];
    this.played = playedFrom(program.roots);
    this.references = groupBy(this.played, ({ playable }) => playable);
  }

  /** The places where the entity plays a short name. */
  referencesTo({ playable }: PlayerNode): readonly PlayerNode[] {
    return this.references.get(playable) ?? [];
  }

  /** None for the initial state. */
  pathsTo({ controller, index }: StateNode): readonly Path[] {
    return remembered(this.paths, controller, () => findPaths(controller))[index];
  }

  /** Assignments under which a state is entered, and if possible kept. */
  reach(state: StateNode, start = this.rest): Assignments {
    return this.shared(state, start, () => {
      const played = this.play(state.controller, start);
      if (state === initialStateOf(state.controller)) return this.preferStaying(played, state);
      const entering = this.pathsTo(state).flatMap((path) => this.follow(path, start, played));
      return this.preferStaying(entering, state);
    });
  }

  /** Assignments under which a player has a weight, and the states around it are entered. */
  play(player: PlayerNode, start = this.rest): Assignments {
    return this.shared(player, start, () => {
      const within = player.parent ? this.reach(player.parent, start) : start;
      return player.weight ? this.solver.require(within, player.weight.result, 'positive') : within;
    });
  }

  /** Assignments under which a path's last transition is the first of its state to hold. */
  take({ from, index }: Path, start: Assignments, mostRivals = MOST_RIVALS): Assignments {
    const target = targetOf(from, index);
    let taking = this.solver.require(start, from.conditions[index].result, 'holds');
    for (let rival = 0; rival < index && taking.length > 0; rival++) {
      if (rival === mostRivals) rival = Math.max(rival, index - mostRivals);
      if (targetOf(from, rival) !== target)
        taking = this.solver.require(taking, from.conditions[rival].result, 'fails');
    }
    return taking;
  }

  /** Whether `take` leaves some of the earlier transitions out of account. */
  skipsRivals({ index }: Path): boolean {
    return index > 2 * MOST_RIVALS;
  }

  /** Adds the constraint that no transition leaves the state, unless one is bound to. */
  preferStaying(assignments: Assignments, { conditions }: StateNode): Assignments {
    const entering = assignments.length > 1 ? assignments.toSorted(byCost) : assignments;
    let staying = entering;
    for (let index = 0; index < conditions.length && staying.length > 0; index++)
      staying = this.solver.require(staying, conditions[index].result, 'fails');
    return staying.length > 0 ? staying : entering;
  }

  /** Whether any constraint hangs on a draw, or on a variable that may hold one. */
  waitsOnChance(assignment: Assignment): boolean {
    if (!this.evaluator.graph.hasDraws) return false;
    return constrainedNodes(assignment).some((node) => assignment.valueOf(node) === undefined);
  }

  /** The first states whose scripts assign a variable that the assignment's constraints wait on. */
  statesAwaitedBy(assignment: Assignment, most: number): StateNode[] {
    const { graph } = this.evaluator;
    const assigners = (this.assigners ??= groupBy(
      this.played
        .flatMap(({ states }) => states)
        .flatMap((state, order) => slotsAssignedBy(state).map((slot) => ({ slot, state, order }))),
      ({ slot }) => slot,
    ));
    if (assigners.size === 0) return [];
    const found = constrainedNodes(assignment)
      .flatMap((node) => this.evaluator.dependenciesOf(node))
      .filter((node) => graph.op(node) === Op.Load)
      .flatMap((load) => assigners.get(graph.operand(load, 0))?.slice(0, most) ?? []);
    return [...new Set(found.sort((a, b) => a.order - b.order).map(({ state }) => state))].slice(0, most);
  }

  /** `played` is what `start` becomes once the path's controller is played. */
  private follow(path: Path | undefined, start: Assignments, played: Assignments): Assignments {
    if (!path) return played;
    if (path.length <= LONGEST_PATH)
      return this.shared(path, start, () => this.take(path, this.follow(path.before, start, played)));
    const end: Path[] = [];
    for (let part = path; end.length < LONGEST_PATH; part = part.before!) end.push(part);
    return end.reduceRight((sofar, part) => this.take(part, sofar), played);
  }

  private shared(goal: PlayerNode | StateNode | Path, start: Assignments, solve: () => Assignments) {
    return start === this.rest ? remembered(this.fromRest, goal, solve) : solve();
  }
}

function slotsAssignedBy({ onEntry, onExit, players }: StateNode): number[] {
  const scripts = [onEntry, onExit, ...players.flatMap(({ animation }) => animation?.timeline ?? [])];
  return [...new Set(scripts.flatMap((script) => (script ? [...script.stores.keys()] : [])))];
}
