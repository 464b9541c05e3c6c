import type { InputMap } from '../../game/inputs.js';
import type { Value } from '../../molang/graph.js';
import type { Known } from './partial-evaluator.js';

/** A condition is to hold or to fail; a weight is to be above 0. */
export type Goal = 'holds' | 'fails' | 'positive';

export interface Constraint {
  readonly node: Value;
  readonly goal: Goal;
}

/** Inputs, with the constraints that they were chosen to meet. */
export interface Assignment {
  readonly inputs: InputMap;
  readonly constraints: readonly Constraint[];
  /** How many inputs were changed, a whole gait counting as one, plus a little for each thing left to time. */
  readonly cost: number;
  readonly valueOf: (node: Value) => Known;
}
