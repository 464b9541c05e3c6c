import { warning, type Diagnostic } from '../diagnostics.js';
import type { Controller, Molang, State, Transition } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { locateKey } from './key-place.js';

/** What a condition may read that a change of state can itself change, or that differs on each reading. */
const CHANGES_BY_ITSELF = /anim_time|state_time|animations?_finished|random|die_roll|[^=!<>]=[^=]/;

/** Equal for two spellings of one condition; `1` and `0` for one that always or never holds. */
function spelling(condition: Molang): string {
  if (typeof condition === 'number') return condition === 0 ? '0' : '1';
  const code = condition.text.replace(/('[^']*')|[^']+/g, (part, string?: string) => {
    return (
      string ??
      part
        .toLowerCase()
        .replace(/\s+/g, '')
        .replace(/\b([qvc])(?:uery|ariable|ontext)\./g, '$1.')
    );
  });
  return code === 'true' ? '1' : code === 'false' ? '0' : code;
}

/** The game takes the first transition that holds, so one behind `1`, or behind its own twin, is never taken. */
function possibleTransitions({ transitions }: State): Map<string, Transition[]> {
  const byCondition = new Map<string, Transition[]>();
  for (const transition of transitions) {
    const condition = spelling(transition.condition);
    const twins = byCondition.get(condition);
    if (!twins && condition !== '0') byCondition.set(condition, [transition]);
    else if (/random|die_roll|[^=!<>]=[^=]/.test(condition)) twins?.push(transition);
    if (condition === '1') break;
  }
  return byCondition;
}

/** States that nothing leads to, and rings of states that the controller runs round without a stop. */
export function checkStates(controller: Controller): Diagnostic[] {
  const { states, initialState } = controller;
  const exits = states.map(possibleTransitions);
  const reached = new Set([initialState]);
  for (const state of reached)
    for (const { target } of [...exits[state].values()].flat()) reached.add(target);

  const named = new Set(
    states.flatMap(({ transitions }, from) =>
      transitions.flatMap(({ target }) => (target === from ? [] : target)),
    ),
  );
  const unreachable = states.flatMap(({ name, place }, state) => {
    if (reached.has(state)) return [];
    const cause = named.has(state) ? 'no transition that can be taken leads' : 'no transition leads';
    return warning(
      'unreachable-state',
      `${cause} to the state "${name}", so it never plays`,
      locateKey(place),
    );
  });
  return [...unreachable, ...rings(states, exits, reached)];
}

function rings(
  states: readonly State[],
  exits: readonly ReadonlyMap<string, readonly Transition[]>[],
  reached: ReadonlySet<number>,
): Diagnostic[] {
  // A state with a script may be meant to run it on every frame, or may end the ring by it.
  const isPlain = ({ onEntry, onExit, variables }: State) =>
    onEntry.length + onExit.length + variables.length === 0;
  const found: Diagnostic[] = [];
  const followed = new Set<Transition>();
  for (const first of reached) {
    for (const condition of exits[first].keys()) {
      if (CHANGES_BY_ITSELF.test(condition)) continue;
      const next = (state: number) => (exits[state].get(condition) ?? exits[state].get('1'))?.[0];
      const path = new Map<number, Transition>();
      let state = first;
      for (
        let step;
        !path.has(state) && isPlain(states[state]) && (step = next(state));
        state = step.target
      ) {
        if (followed.has(step)) break;
        path.set(state, step);
      }
      if (state !== first || path.size === 0) continue;
      for (const step of path.values()) followed.add(step);
      const names = [...path.keys(), first].map((each) => `"${states[each].name}"`).join(' to ');
      const when = condition === '1' ? '' : 'while this condition holds, ';
      const message = `${when}the controller goes from ${names}, one step on every frame, so no animation gets past its start`;
      found.push(warning('transition-cycle', message, locate(path.get(first)!.place)));
    }
  }
  return found;
}
