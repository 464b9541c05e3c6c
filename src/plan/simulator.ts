import type { InputMap } from '../game/inputs.js';
import type { PlayerNode, Program, StateNode } from '../link/program.js';
import type { Routine } from '../molang/compiler.js';

/** One way to play an entity. */
export interface RunSettings {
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

/** Equal for equal inputs in the same order. */
export function keyOfInputs(inputs: InputMap): string {
  let key = '';
  inputs.forEach((molang, name) => (key += `${name}=${molang}\n`));
  return key;
}

/** A run of the control pass alone. It is valid until the simulator starts another run. */
export interface DryRun {
  /** The frame that is played next. */
  readonly frame: number;
  /** The instructions that loops have run so far. */
  readonly loopInstructions: number;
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

export interface Simulator {
  readonly program: Program;
  /** The routine that computes these inputs, and the resting ones, on each frame. It may leave plain numbers out. */
  inputRoutine(inputs: InputMap): Routine;
  /** What an input holds among these, if anything gives it a value; no number if that changes over time. */
  inputValue(name: string, inputs: InputMap): { readonly value?: number } | undefined;
  /** Molang for what an input holds when nothing changes it. */
  restingMolang(name: string): string;
  /** Whether it is a query, or a variable that the game is known to set. */
  isSuppliedByGame(name: string): boolean;
  dryRun(settings: RunSettings): DryRun;
}
