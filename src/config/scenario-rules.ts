import {
  BadValue,
  boolean,
  described,
  isObject,
  isText,
  listOf,
  notNegative,
  recordOf,
  refined,
  rule,
  shape,
  text,
  type Rule,
  type ValueOf,
} from './rules.js';

/** Molang, or a number or boolean that stands for itself. */
export type InputValue = string | number | boolean;

/** Values by time in seconds: held until the next one (`steps`), or joined by straight lines (`ramp`). */
export type Timeline =
  | { readonly steps: Readonly<Record<string, InputValue>> }
  | { readonly ramp: Readonly<Record<string, InputValue>> };

export const inputValue = rule<InputValue>(
  'Molang, a number or a boolean',
  (value) => typeof value === 'boolean' || Number.isFinite(value) || isText(value),
  {
    description: `Molang, evaluated every frame, or a number or a boolean. A Molang string needs its own quotes: "'red'".`,
    anyOf: [text.schema, { type: 'number' }, boolean.schema],
  },
);

export const entityGlobs = described('Globs over entity ids.', listOf(text, { mayBeEmpty: false }));

const TIME = /^[0-9]+(\.[0-9]+)?$/;

const valuesByTime = refined(
  recordOf(inputValue),
  (values, path) => {
    const seen = new Set<number>();
    for (const time of Object.keys(values)) {
      if (!TIME.test(time)) throw new BadValue([...path, time], 'is not a time in seconds, such as "1.5"');
      if (seen.has(Number(time))) throw new BadValue([...path, time], 'repeats an earlier time');
      seen.add(Number(time));
    }
    if (!seen.has(0)) throw new BadValue(path, 'needs a value at time "0"');
  },
  {
    description: 'Values by time in seconds. One must be at time 0.',
    propertyNames: { pattern: TIME.source },
    not: { propertyNames: { not: { pattern: '^0+(\\.0+)?$' } } },
  },
);

const timeline = refined(
  shape({ steps: valuesByTime, ramp: valuesByTime }),
  ({ steps, ramp }, path) => {
    if ((steps === undefined) === (ramp === undefined))
      throw new BadValue(path, 'needs either "steps" or "ramp"');
  },
  {
    description: 'steps holds each value until the next; ramp joins them by straight lines.',
    minProperties: 1,
    maxProperties: 1,
  },
);

const scenarioInput: Rule<InputValue | Timeline> = {
  check: (value, path) => (isObject(value) ? timeline : inputValue).check(value, path),
  schema: { anyOf: [inputValue.schema, timeline.schema] },
};

/** A free run of the whole entity, baked as the clip `scenario/<name>`. */
export const scenario = shape({
  entities: entityGlobs,
  set: described("The scenario's inputs by name.", recordOf(scenarioInput)),
  duration: described('Seconds. With a timeline, the default is one second past its last time.', notNegative),
  loop: described('Whether the clip loops. With a timeline, the default is false.', boolean),
  warmup: described('Seconds played before frame 0.', notNegative),
});

export type ScenarioOptions = ValueOf<typeof scenario>;
