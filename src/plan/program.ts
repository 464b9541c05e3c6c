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

/** Canonical input names, each with its Molang. */
export type InputMap = ReadonlyMap<string, string>;

/** One way to play an entity. */
export interface Take {
  /** What differs from the resting inputs. */
  readonly inputs: InputMap;
  /** Seconds between two frames. */
  readonly step: number;
  readonly seed: number;
  readonly warmupFrames: number;
  readonly subject?: PlayerNode;
  /** Whether nothing but the subject plays. */
  readonly alone?: boolean;
  readonly heldState?: number;
  /** How many frames before frame 0 the subject starts. */
  readonly leadFrames?: number;
  /** Whether loops start again at frame 0. */
  readonly rewinds?: boolean;
  /** Whether a one-shot that ends during the last step still shows its end pose. */
  readonly landsOnEnd?: boolean;
}

/** A run of the control pass alone. It is valid until the stage starts another run. */
export interface Rehearsal {
  /** The frame that is played next. */
  readonly frame: number;
  /** The instructions that loops have run so far. */
  readonly loopSteps: number;
  advance(frames: number): void;
  slot(slot: number): number;
  /** Whether it had a weight on the last frame played. */
  isPlaying(player: PlayerNode): boolean;
  /** An animation's clock; a controller's time since its last transition. */
  timeOf(player: PlayerNode): number;
  /** Seconds of its start delay still to pass. */
  startsIn(player: PlayerNode): number;
  /** Seconds after frame 0, once it has finished. */
  finishedAt(player: PlayerNode): number | undefined;
  /** The initial state if the controller has not started. */
  currentState(controller: PlayerNode): StateNode;
  fadingState(controller: PlayerNode): StateNode | undefined;
  /** Whether a controller is held, or plays one that is. */
  isFrozen(controller: PlayerNode): boolean;
  timeIn(state: StateNode): number;
  timesEntered(state: StateNode): number;
}

export interface Stage {
  readonly program: Program;
  /** The routine that gives these inputs, and the resting ones, their values on each frame. */
  inputRoutine(inputs: InputMap): Routine;
  /** What an input holds among these, if anything gives it a value; no number if that changes over time. */
  inputValue(name: string, inputs: InputMap): { readonly value?: number } | undefined;
  /** Molang for what an input holds when nothing changes it. */
  restingMolang(name: string): string;
  /** Whether it is a query, or a variable that the game is known to set. */
  isSuppliedByGame(name: string): boolean;
  rehearse(take: Take): Rehearsal;
}
