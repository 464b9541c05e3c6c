import type { Values } from '../game/values.js';
import type { Compiler, Routine } from '../molang/compiler.js';
import type { Animation, Controller, Entity, State } from '../pack/model.js';

// What the planner sees of a linked entity, and how it asks the VM to try something out.

export interface LinkedAnimation {
  readonly definition: Animation;
  /** Absent where it moves no bone of the entity. */
  readonly pose?: Routine;
  readonly timeUpdate?: Routine;
  readonly blendWeight?: Routine;
  readonly startDelay?: Routine;
  readonly loopDelay?: Routine;
  readonly timeline: readonly Routine[];
}

/** One reference to an animation or a controller. Each has its own clocks. */
export interface PlayerNode {
  /** The entity's short name for it. */
  readonly name: string;
  readonly definition: Animation | Controller;
  /** The same for all references to one short name. */
  readonly playable: number;
  /** Absent means 1. */
  readonly weight?: Routine;
  readonly parent?: StateNode;
  readonly animation?: LinkedAnimation;
  /** Empty for an animation. */
  readonly states: readonly StateNode[];
  readonly address: number;
}

export interface StateScripts {
  /** One for each of the definition's transitions. */
  readonly conditions: readonly Routine[];
  /** Sets the state's variables. */
  readonly expose?: Routine;
  readonly onEntry?: Routine;
  readonly onExit?: Routine;
}

export interface StateNode extends StateScripts {
  readonly definition: State;
  readonly controller: PlayerNode;
  readonly index: number;
  readonly players: readonly PlayerNode[];
  readonly address: number;
}

export interface Program {
  readonly entity: Entity;
  readonly compiler: Compiler;
  readonly initialize?: Routine;
  readonly preAnimation?: Routine;
  /** The entity's scale and its render controllers. */
  readonly render: Routine;
  readonly roots: readonly PlayerNode[];
  /** One free-standing player for each of the entity's short names. */
  readonly subjects: readonly PlayerNode[];
  /** Every player, the subjects and what they play included. */
  readonly players: readonly PlayerNode[];
  /** The variables that some script or animation assigns, and those of them that change after `initialize`. */
  readonly assigned: ReadonlySet<string>;
  readonly assignedInPlay: ReadonlySet<string>;
}

/** Of inputs that go together, such as a gait's, those that the entity reads and does not assign itself. */
export function inputsUsedBy({ compiler, assignedInPlay }: Program, values: Values): [string, string][] {
  return Object.keys(values)
    .filter((name) => compiler.symbols.slots.has(name) && !assignedInPlay.has(name))
    .map((name) => [name, values[name]]);
}
