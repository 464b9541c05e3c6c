import type { Bone, ClipEvent } from '../runtime/tables.js';
import type { Controller, Input } from './api.js';
import { damaged } from './program-error.js';

/** The vectors that a render controller can set, and how many numbers each has. */
export const VECTORS = {
  color: 4,
  overlayColor: 4,
  hurtColor: 4,
  fireColor: 4,
  uvOffset: 2,
  uvScale: 2,
} as const;
export type VectorName = keyof typeof VECTORS;

/** A result of a render controller: a word of the entity's memory or, if negative, `constants[~output]`. */
export type Output = number;

/** Pairs of a string's bits and what that string stands for. */
export type Resources = readonly (readonly [bits: number, name: string])[];

export interface DrawDescription {
  readonly controller: string;
  /** An index into `actors`. */
  readonly actor: number;
  /** The word of the entity's memory with the index of the skeleton drawn, or -1. The next is its first matrix. */
  readonly drawn: number;
  readonly textures: readonly Output[];
  readonly materials: readonly { readonly bones: string; readonly material: Output }[];
  readonly vectors: { readonly [Name in VectorName]?: readonly Output[] };
  /** For each skeleton that it can draw, the bones that don't always show. */
  readonly parts: readonly {
    readonly skeleton: number;
    readonly bones: readonly (readonly [bone: number, shows: Output])[];
  }[];
}

/** All that the host needs to know of a program. A word is four bytes. */
export interface Description {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  readonly inputs: readonly Input[];
  readonly controllers: readonly Controller[];
  /** The first is the default one. */
  readonly skeletons: readonly { readonly id: string; readonly bones: readonly Bone[] }[];
  /** By event number. */
  readonly events: readonly Omit<ClipEvent, 'time'>[];
  /** A string is held as the bits `firstString` plus its index here; the empty one is 0. */
  readonly strings: readonly string[];
  readonly firstString: number;
  /** Each has two words in the entity's memory, from `firstVariable` on: its value, and whether it is set. */
  readonly variables: readonly string[];
  readonly firstVariable: number;
  /** Each name that `set` takes, with the variables that it writes. */
  readonly settable: readonly (readonly [name: string, variables: readonly number[]])[];
  /** The entity, or its holder, and then what is attached to that. */
  readonly actors: readonly { readonly textures: Resources; readonly materials: Resources }[];
  readonly draws: readonly DrawDescription[];
  /** As the bits of f32s. */
  readonly constants: readonly number[];
  /** What to call each routine that has a loop, by its entry, and how many instructions loops may run in a frame. */
  readonly loops: readonly (readonly [entry: number, name: string])[];
  readonly stepLimit: number;
}

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === 'string';
const integer: Test = Number.isInteger;
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const list =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const tuple =
  (...tests: Test[]): Test =>
  (value) =>
    Array.isArray(value) && value.length === tests.length && tests.every((test, at) => test(value[at]));
/** Fields that it doesn't name are let through, so that a later release can add some. */
const record =
  (fields: Record<string, Test>): Test =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([name, test]) => test((value as Record<string, unknown>)[name]));

const vector = tuple(Number.isFinite, Number.isFinite, Number.isFinite);
const named = list(tuple(integer, text));

const SHAPE: Record<keyof Description, Test> = {
  id: text,
  kind: text,
  inputs: list(record({ name: text, resting: text, values: list(text), changes: list(text) })),
  controllers: list(
    record({
      name: text,
      id: text,
      initialState: integer,
      states: list(
        record({
          name: text,
          plays: list(text),
          transitions: list(record({ target: integer, condition: text })),
        }),
      ),
      parent: optional(record({ controller: integer, state: integer })),
    }),
  ),
  skeletons: list(
    record({
      id: text,
      bones: list(
        record({
          name: text,
          parent: integer,
          pivot: vector,
          rotation: vector,
          locators: optional(list(record({ name: text, offset: vector, rotation: vector }))),
        }),
      ),
    }),
  ),
  events: list(record({ type: text, name: text, locator: optional(text) })),
  strings: list(text),
  firstString: integer,
  variables: list(text),
  firstVariable: integer,
  settable: list(tuple(text, list(integer))),
  actors: list(record({ textures: named, materials: named })),
  draws: list(
    record({
      controller: text,
      actor: integer,
      drawn: integer,
      textures: list(integer),
      materials: list(record({ bones: text, material: integer })),
      vectors: record(
        Object.fromEntries(Object.keys(VECTORS).map((name) => [name, optional(list(integer))])),
      ),
      parts: list(record({ skeleton: integer, bones: list(tuple(integer, integer)) })),
    }),
  ),
  constants: list(integer),
  loops: named,
  stepLimit: integer,
};

export function readDescription(bytes: Uint8Array): Description {
  let json: Record<string, unknown> | null;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes)) as typeof json;
  } catch {
    throw damaged('its description is not JSON');
  }
  for (const [name, test] of Object.entries(SHAPE))
    if (!test(json?.[name])) throw damaged(`its description has no valid "${name}"`);
  const description = json as unknown as Description;
  if (!indicesHold(description)) throw damaged('its description names something that it does not have');
  return description;
}

function indicesHold({ skeletons, controllers, settable, variables, draws, actors }: Description): boolean {
  return (
    skeletons.length > 0 &&
    skeletons.every(({ bones }) => bones.every(({ parent }, bone) => parent >= -1 && parent < bone)) &&
    controllers.every(
      ({ initialState, states, parent }, index) =>
        initialState in states &&
        states.every(({ transitions }) => transitions.every(({ target }) => target in states)) &&
        (!parent || (parent.controller >= 0 && parent.controller < index)),
    ) &&
    settable.every(([, written]) => written.every((variable) => variable in variables)) &&
    draws.every(({ actor, parts }) => actor in actors && parts.every(({ skeleton }) => skeleton in skeletons))
  );
}
