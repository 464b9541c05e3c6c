import type { PlayerNode, Program, StateNode } from '../../link/program.js';
import { Op } from '../../molang/opcodes.js';
import type { PartialEvaluator } from './partial-evaluator.js';
import { pathsTo, targetOf, type Edge } from './paths.js';
import type { Assignment, Solver } from './solver.js';

/** Turns ways through the controllers into constraints on the inputs. */
export class Router {
  constructor(
    private readonly program: Program,
    private readonly evaluator: PartialEvaluator,
    private readonly solver: Solver,
  ) {}

  /** Assignments under which a state is entered, and if possible kept; the best first. */
  reach(assignments: readonly Assignment[], state: StateNode): Assignment[] {
    const played = this.play(assignments, state.controller);
    const entering = pathsTo(state).flatMap((path) =>
      path.reduce((sofar, edge) => this.take(sofar, edge), played),
    );
    return this.preferStaying(entering, state);
  }

  /** Assignments under which a player has a weight, and the states around it are entered. */
  play(assignments: readonly Assignment[], player: PlayerNode): Assignment[] {
    const within = player.parent ? this.reach(assignments, player.parent) : [...assignments];
    return player.weight ? this.solver.require(within, player.weight.result, 'positive') : within;
  }

  /** Assignments under which this transition is the first of its state to hold. */
  take(assignments: readonly Assignment[], edge: Edge): Assignment[] {
    const { from, index } = edge;
    let taking = this.solver.require(assignments, from.conditions[index].result, 'holds');
    for (let earlier = 0; earlier < index; earlier++) {
      if (targetOf({ from, index: earlier }) !== targetOf(edge))
        taking = this.solver.require(taking, from.conditions[earlier].result, 'fails');
    }
    return taking;
  }

  /** Adds the constraint that no transition leaves the state, unless one is bound to. */
  preferStaying(assignments: readonly Assignment[], state: StateNode): Assignment[] {
    const entering = assignments.toSorted((a, b) => a.cost - b.cost);
    const staying = state.conditions.reduce(
      (sofar, { result }) => this.solver.require(sofar, result, 'fails'),
      entering,
    );
    return staying.length > 0 ? staying : entering;
  }

  /** Whether any constraint hangs on a draw, or on a variable that may hold one. */
  waitsOnChance({ constraints, valueOf }: Assignment): boolean {
    return this.evaluator.graph.hasDraws && constraints.some(({ node }) => valueOf(node) === undefined);
  }

  /** The other states whose scripts assign a variable that the assignment's constraints wait on. */
  statesAwaitedBy({ constraints }: Assignment): StateNode[] {
    const { graph } = this.evaluator;
    const slots = new Set<number>();
    for (const { node } of constraints) {
      this.evaluator.visit(
        node,
        (visited) => graph.op(visited) === Op.Load && slots.add(graph.operand(visited, 0)),
      );
    }
    const assigns = ({ onEntry, onExit, players }: StateNode): boolean =>
      [onEntry, onExit, ...players.flatMap(({ animation }) => animation?.timeline ?? [])].some(
        (script) => script && [...script.stores.keys()].some((slot) => slots.has(slot)),
      );
    return playedFrom(this.program.roots).flatMap(({ states }) => states.filter(assigns));
  }
}

/** The players in these trees, parents first. */
export function playedFrom(players: readonly PlayerNode[]): PlayerNode[] {
  return players.flatMap((player) => [
    player,
    ...player.states.flatMap((state) => playedFrom(state.players)),
  ]);
}
