import type { PlayerNode, StateNode } from '../../link/program.js';

/** One transition: the state that it leaves, and its place in that state's list. */
export interface Hop {
  readonly from: StateNode;
  readonly index: number;
}

/** A way to a state, as its last hop and the way before that. */
interface Way extends Hop {
  readonly before: Way | undefined;
}

const MOST_PATHS = 6;
/** Of a longer way only the end is worked out. The free run then shows whether that is enough. */
const LONGEST_PATH = 16;

export function initialStateOf({ definition, states }: PlayerNode): StateNode {
  return states[definition.kind === 'controller' ? definition.initialState : 0];
}

export function targetOf({ from, index }: Hop): StateNode {
  return from.controller.states[from.definition.transitions[index].target];
}

const waysByController = new WeakMap<PlayerNode, readonly Way[][]>();

/** The ways from a controller's initial state to `target` that visit no state twice, shortest first. */
export function pathsTo(target: StateNode): Hop[][] {
  const { controller } = target;
  if (target === initialStateOf(controller)) return [[]];
  if (!waysByController.has(controller)) waysByController.set(controller, findWays(controller));
  return waysByController.get(controller)![target.index].map(lastHopsOf);
}

function findWays(controller: PlayerNode): Way[][] {
  const initial = initialStateOf(controller);
  const ways = controller.states.map((): Way[] => []);
  const queue: (Way | undefined)[] = [undefined];
  for (const before of queue) {
    const from = before ? targetOf(before) : initial;
    const visited = [initial, from, ...lastHopsOf(before).map((hop) => hop.from)];
    from.conditions.forEach((_, index) => {
      const way = { from, index, before };
      const to = targetOf(way);
      if (ways[to.index].length >= MOST_PATHS || visited.includes(to)) return;
      ways[to.index].push(way);
      queue.push(way);
    });
  }
  return ways;
}

function lastHopsOf(last: Way | undefined): Hop[] {
  const hops: Hop[] = [];
  for (let way = last; way && hops.length < LONGEST_PATH; way = way.before) hops.unshift(way);
  return hops;
}
