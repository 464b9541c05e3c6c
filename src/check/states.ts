import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Controller, Molang, State, Transition } from '../pack/model.js';
import { locate, locateKey } from '../pack/place.js';

const ALWAYS = '1';
const NEVER = '0';
/** A random draw or an assignment: reading the condition again may give another answer. */
const IS_FICKLE = /random|die_roll|[^=!<>]=[^=]/;
const READS_THE_STATE = /anim_time|state_time|animations?_finished/;
const MOST_STATES_NAMED = 6;

/** A state's transitions that can be taken, by the spelling of their conditions. */
type Exits = ReadonlyMap<string, readonly Transition[]>;

/** Equal for two ways to write one condition. */
function spelling(condition: Molang): string {
  if (typeof condition === 'number') return condition === 0 ? NEVER : ALWAYS;
  const tidy = (code: string) => code.replace(/\s+/g, '').replace(/\b([qvc])(uery|ariable|ontext)\./g, '$1.');
  const parts = condition.text.split("'");
  const code = parts.map((part, index) => (index % 2 ? part : tidy(part.toLowerCase()))).join("'");
  return code === 'true' ? ALWAYS : code === 'false' ? NEVER : code;
}

/** The game takes the first transition that holds, so none behind `1`, and none behind its own twin. */
function exitsOf({ transitions }: State): Exits {
  const exits = new Map<string, Transition[]>();
  for (const transition of transitions) {
    const condition = spelling(transition.condition);
    const twins = exits.get(condition);
    if (!twins && condition !== NEVER) exits.set(condition, [transition]);
    else if (IS_FICKLE.test(condition)) twins?.push(transition);
    if (condition === ALWAYS) break;
  }
  return exits;
}

/** States that nothing leads to, and rings of states that the controller runs round without a stop. */
export function checkStates({ states, initialState }: Controller): Diagnostic[] {
  const exits = states.map(exitsOf);
  const reached = new Set([initialState]);
  for (const state of reached)
    for (const { target } of [...exits[state].values()].flat()) reached.add(target);

  const targets = new Set(states.flatMap(({ transitions }) => transitions.map(({ target }) => target)));
  const unreachable = states.flatMap(({ name, place }, state) => {
    if (reached.has(state)) return [];
    const what = targets.has(state) ? 'no transition that can be taken' : 'no transition';
    const message = `${what} leads to the state "${name}", so it never plays`;
    return warning('unreachable-state', message, locateKey(place));
  });
  return [...unreachable, ...findRings(states, exits, reached).map((ring) => describeRing(ring, states))];
}

/** Each ring as its transitions in order, all of which hold under one condition. */
function findRings(
  states: readonly State[],
  exits: readonly Exits[],
  reached: ReadonlySet<number>,
): Transition[][] {
  const stepFrom = (state: number, condition: string): Transition | undefined => {
    // A state with a script may be meant to run it on every frame, or may end the ring by it.
    const { onEntry, onExit, variables } = states[state];
    if (onEntry.length + onExit.length + variables.length > 0) return undefined;
    // Behind other transitions, a `1` may be a fallback that is never needed.
    const always = exits[state].size === 1 ? exits[state].get(ALWAYS) : undefined;
    return (always ?? (condition === ALWAYS ? undefined : exits[state].get(condition)))?.[0];
  };

  const rings: Transition[][] = [];
  const inRings = new Set<Transition>();
  const walked = new Set<string>();
  for (const first of reached) {
    for (const condition of exits[first].keys()) {
      if (IS_FICKLE.test(condition) || READS_THE_STATE.test(condition)) continue;
      const path = new Map<number, Transition>();
      let state = first;
      for (let step; !walked.has(`${state} ${condition}`) && (step = stepFrom(state, condition));) {
        walked.add(`${state} ${condition}`);
        path.set(state, step);
        state = step.target;
      }
      const ring = path.has(state) ? [...path.values()].slice([...path.keys()].indexOf(state)) : [];
      const playsSomething = ring.some(({ target }) => states[target].entries.length > 0);
      if (!playsSomething || ring.every((step) => inRings.has(step))) continue;
      for (const step of ring) inRings.add(step);
      rings.push(ring);
    }
  }
  return rings;
}

function describeRing(ring: readonly Transition[], states: readonly State[]): Diagnostic {
  const last = ring[ring.length - 1];
  const names = [last, ...ring].map(({ target }) => `"${states[target].name}"`);
  if (ring.length > MOST_STATES_NAMED)
    names.splice(MOST_STATES_NAMED, ring.length - MOST_STATES_NAMED, '...');
  const conditional = ring.findLast(({ condition }) => spelling(condition) !== ALWAYS);
  const when = conditional ? 'while this condition holds, ' : '';
  const message = `${when}the controller goes from ${names.join(' to ')} again and again, one step on every frame`;
  return warning('transition-cycle', message, locate((conditional ?? last).place));
}
