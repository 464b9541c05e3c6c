import { Op } from '../molang/opcodes.js';
import type { Knowledge } from './knowledge.js';
import { pathsTo, targetOf, type Hop } from './paths.js';
import type { PlayerNode, Program, StateNode } from './program.js';
import type { Draft, Solver } from './solver.js';

/** Turns ways through the controllers into demands on the inputs. */
export class Router {
  constructor(
    private readonly program: Program,
    private readonly knowledge: Knowledge,
    private readonly solver: Solver,
  ) {}

  /** Drafts under which a state is entered, and if possible kept; the best first. */
  reach(drafts: readonly Draft[], state: StateNode): Draft[] {
    const played = this.play(drafts, state.controller);
    const entering = pathsTo(state).flatMap((path) =>
      path.reduce((sofar, hop) => this.take(sofar, hop), played),
    );
    return this.preferStaying(entering, state);
  }

  /** Drafts under which a player has a weight, and the states around it are entered. */
  play(drafts: readonly Draft[], player: PlayerNode): Draft[] {
    const within = player.parent ? this.reach(drafts, player.parent) : [...drafts];
    return player.weight ? this.solver.require(within, player.weight.result, 'positive') : within;
  }

  /** Drafts under which this transition is the first of its state to hold. */
  take(drafts: readonly Draft[], hop: Hop): Draft[] {
    const { from, index } = hop;
    let taking = this.solver.require(drafts, from.conditions[index].result, 'holds');
    for (let earlier = 0; earlier < index; earlier++) {
      if (targetOf({ from, index: earlier }) !== targetOf(hop))
        taking = this.solver.require(taking, from.conditions[earlier].result, 'fails');
    }
    return taking;
  }

  /** Adds the demand that no transition leaves the state, unless one is bound to. */
  preferStaying(drafts: readonly Draft[], state: StateNode): Draft[] {
    const entering = drafts.toSorted((a, b) => a.cost - b.cost);
    const staying = state.conditions.reduce(
      (sofar, { result }) => this.solver.require(sofar, result, 'fails'),
      entering,
    );
    return staying.length > 0 ? staying : entering;
  }

  /** Whether any demand hangs on a draw, or on a variable that may hold one. */
  waitsOnChance({ demands, valueOf }: Draft): boolean {
    return this.knowledge.graph.hasDraws && demands.some(({ node }) => valueOf(node) === undefined);
  }

  /** The other states whose scripts assign a variable that the draft's demands wait on. */
  statesAwaitedBy({ demands }: Draft): StateNode[] {
    const { graph } = this.knowledge;
    const slots = new Set<number>();
    for (const { node } of demands) {
      this.knowledge.visit(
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
