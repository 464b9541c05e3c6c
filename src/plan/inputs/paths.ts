import type { PlayerNode, StateNode } from '../../link/program.js';

/** A way from a controller's initial state, as its last transition and the path before that. */
export interface Path {
  /** The state that the transition leaves, and its place in that state's list. */
  readonly from: StateNode;
  readonly index: number;
  readonly before: Path | undefined;
  readonly length: number;
}

const MOST_PATHS = 6;
/** Of a longer path only the end is worked out. The free run then shows whether that is enough. */
export const LONGEST_PATH = 16;

export function initialStateOf({ definition, states }: PlayerNode): StateNode {
  return states[definition.kind === 'controller' ? definition.initialState : 0];
}

export function targetOf(from: StateNode, index: number): StateNode {
  return from.controller.states[from.definition.transitions[index].target];
}

/** For each state but the initial one, the paths to it that visit no state twice, shortest first. */
export function findPaths(controller: PlayerNode): Path[][] {
  const initial = initialStateOf(controller);
  const paths = controller.states.map((): Path[] => []);
  const queue: (Path | undefined)[] = [undefined];
  for (const before of queue) {
    const from = before ? targetOf(before.from, before.index) : initial;
    for (let index = 0; index < from.conditions.length; index++) {
      const to = targetOf(from, index);
      if (to === initial || to === from || paths[to.index].length >= MOST_PATHS || leaves(before, to))
        continue;
      const path = { from, index, before, length: (before?.length ?? 0) + 1 };
      paths[to.index].push(path);
      queue.push(path);
    }
  }
  return paths;
}

/** Whether the end of a path leaves this state. */
function leaves(last: Path | undefined, state: StateNode): boolean {
  for (let path = last; path && last!.length - path.length < LONGEST_PATH; path = path.before)
    if (path.from === state) return true;
  return false;
}

/** The players in these trees, parents first. */
export function playedFrom(players: readonly PlayerNode[], all: PlayerNode[] = []): PlayerNode[] {
  for (const player of players) {
    all.push(player);
    for (const state of player.states) playedFrom(state.players, all);
  }
  return all;
}
