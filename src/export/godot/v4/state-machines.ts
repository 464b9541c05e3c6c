/** An entity's controllers as Godot's state machines can hold them. Each state plays its baked clip. */
import type { Controller, Entity, Molang, Polyline } from '../../../pack/model.js';
import type { Clip } from '../../../runtime/tables.js';
import { groupBy } from '../../../util/lists.js';

export interface StateMachines {
  readonly controllers: readonly StateMachine[];
  readonly scenarios?: StateMachine;
}

export interface StateMachine {
  readonly name: string;
  /** At least one. */
  readonly states: readonly MachineState[];
  readonly initialState: number;
}

interface MachineState {
  readonly name: string;
  /** Its name in the player. */
  readonly animation: string;
  /** Its weight over the seconds after it is left. */
  readonly fade?: Polyline;
  /** The Molang conditions that lead to each state, by that state's index. */
  readonly exits: ReadonlyMap<number, readonly string[]>;
}

const SCENARIO = 'scenario';
/** A pack says nothing of how one scenario follows another, so this is our choice. */
const SCENARIO_FADE: Polyline = [
  [0, 1],
  [0.2, 0],
];

/** A state whose clip was not baked is left out. */
export function stateMachinesOf(
  entity: Entity,
  clips: readonly Clip[],
  animationNames: readonly string[],
): StateMachines {
  const animations = new Map(
    clips.flatMap(({ name, aliases = [] }, index) =>
      [name, ...aliases].map((known) => [known, animationNames[index]] as const),
    ),
  );
  const controllers = new Map<string, StateMachine>();
  for (const { name, definition } of [...entity.legacyControllers, ...entity.playables.values()]) {
    if (definition.kind !== 'controller' || controllers.has(name)) continue;
    const machine = controllerMachine(name, definition, animations);
    if (machine.states.length > 0) controllers.set(name, machine);
  }
  return { controllers: [...controllers.values()], scenarios: scenarioMachine(animations) };
}

function controllerMachine(
  name: string,
  { states, initialState }: Controller,
  animations: ReadonlyMap<string, string>,
): StateMachine {
  const baked = states.flatMap((state, index) => {
    const animation = animations.get(`controller/${name}/${state.name}`);
    return animation === undefined ? [] : [{ state, index, animation }];
  });
  const newIndex = new Map(baked.map(({ index }, at) => [index, at]));
  return {
    name,
    initialState: newIndex.get(initialState) ?? 0,
    states: baked.map(({ state: { name, fade, transitions }, animation }) => {
      const kept = transitions.filter(({ target }) => newIndex.has(target));
      const exits = [...groupBy(kept, ({ target }) => newIndex.get(target)!)].map(
        ([target, alike]) => [target, alike.map(({ condition }) => sourceOf(condition))] as const,
      );
      return { name, animation, fade, exits: new Map(exits) };
    }),
  };
}

/** Most mobs walk without a controller, so their scenarios are states too. Each leads to all the others. */
function scenarioMachine(animations: ReadonlyMap<string, string>): StateMachine | undefined {
  const scenarios = [...animations].filter(([clip]) => clip.startsWith(`${SCENARIO}/`));
  if (scenarios.length === 0) return undefined;
  const states = scenarios.map(([clip, animation], own) => ({
    name: clip.slice(SCENARIO.length + 1),
    animation,
    fade: SCENARIO_FADE,
    exits: new Map([...scenarios.keys()].filter((other) => other !== own).map((other) => [other, []])),
  }));
  const idle = states.findIndex(({ name }) => name === 'idle');
  return { name: SCENARIO, states, initialState: Math.max(idle, 0) };
}

const sourceOf = (molang: Molang): string => (typeof molang === 'number' ? String(molang) : molang.text);
