import type { Value } from './graph.js';
import type { Rules } from './rules.js';
import type { Node, Problem } from './syntax.js';

/** What a profile counts for each expression, in the order of its counters. */
export const TALLIES = ['evaluations', 'operations', 'costlyCalls', 'loopPasses'] as const;
export type Tally = (typeof TALLIES)[number];

/** Whose variables a name means. An attachable and its holder share queries, but not variables. */
export interface Actor {
  /** Stands before the names of this actor's variables; empty for the entity being baked. */
  readonly prefix: string;
  /** The prefix of the actor that `context.owning_entity` is, if that one is part of the program. */
  readonly owner?: string;
}

/** An element of an array is an expression of its own, with its own place to report to. */
export interface Element {
  readonly root: Node;
  readonly listeners?: Pick<Scope, 'report' | 'onRead'>;
}

/** Where an expression stands. */
export interface Scope {
  readonly rules: Rules;
  readonly actor: Actor;
  /** The value of `this`; 0 where absent. */
  readonly current?: () => Value;
  /** Gives a name a meaning of its own here. */
  readonly override?: (name: string) => Value | undefined;
  /** A render controller's array, flattened. */
  readonly array?: (name: string) => readonly Element[] | undefined;
  /** The first of the counters of this expression, one for each of `TALLIES`, in a profiled program. */
  readonly counters?: number;
  readonly report: (problem: Problem) => void;
  /** Told of each name read. `guarded` means on the left of `??`. */
  readonly onRead?: (name: string, offset: number, guarded: boolean) => void;
  readonly onAssign?: (name: string) => void;
}
