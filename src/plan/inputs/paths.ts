import type { PlayerNode, StateNode } from '../../link/program.js';

/** One transition: the state that it leaves, and its place in that state's list. */
export interface Edge {
  readonly from: StateNode;
  readonly index: number;
}

/** A path to a state, as its last edge and the path before that. */
interface Path extends Edge {
  readonly before: Path | undefined;
}

const MOST_PATHS = 6;
/** Of a longer path only the end is worked out. The free run then shows whether that is enough. */
const LONGEST_PATH = 16;

export function initialStateOf({ definition, states }: PlayerNode): StateNode {
  return states[definition.kind === 'controller' ? definition.initialState : 0];
}

export function targetOf({ from, index }: Edge): StateNode {
  return from.controller.states[from.definition.transitions[index].target];
}

const pathsByController = new WeakMap<PlayerNode, readonly Path[][]>();

/** The paths from a controller's initial state to `target` that visit no state twice, shortest first. */
export function pathsTo(target: StateNode): Edge[][] {
  const { controller } = target;
  if (target === initialStateOf(controller)) return [[]];
  if (!pathsByController.has(controller)) pathsByController.set(controller, findPaths(controller));
  return pathsByController.get(controller)![target.index].map(lastEdgesOf);
}

function findPaths(controller: PlayerNode): Path[][] {
  const initial = initialStateOf(controller);
  const paths = controller.states.map((): Path[] => []);
  const queue: (Path | undefined)[] = [undefined];
  for (const before of queue) {
    const from = before ? targetOf(before) : initial;
    const visited = [initial, from, ...lastEdgesOf(before).map((edge) => edge.from)];
    from.conditions.forEach((_, index) => {
      const path = { from, index, before };
      const to = targetOf(path);
      if (paths[to.index].length >= MOST_PATHS || visited.includes(to)) return;
      paths[to.index].push(path);
      queue.push(path);
    });
  }
  return paths;
}

function lastEdgesOf(last: Path | undefined): Edge[] {
  const edges: Edge[] = [];
  for (let path = last; path && edges.length < LONGEST_PATH; path = path.before) edges.unshift(path);
  return edges;
}
