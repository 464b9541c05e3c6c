import { DEFAULT_LIMITS } from '../diagnostics/limits.js';
import { FORMATS } from '../export/index.js';
import type { BakeOptions, Config, PlaybackOptions, Shard } from './options.js';
import type { Rule } from './rules.js';
import { BadValue, boolean, isObject, listOf, number, oneOf, recordOf, rule, shape, text } from './rules.js';

// schema/config.schema.json says the same for editors, and a test holds the two together.

const positive = number('a number above 0', (value) => value > 0);
const notNegative = number('a number, 0 or more', (value) => value >= 0);
const count = number('a whole number, 1 or more', (value) => Number.isSafeInteger(value) && value >= 1);
const seed = number('a whole number from 0 to 4294967295', (value) => value >>> 0 === value);
const texts = listOf(text);
const callback = rule('a function', (value) => typeof value === 'function');

const inputValue = rule(
  'Molang, a number or a boolean',
  (value) =>
    typeof value === 'boolean' || Number.isFinite(value) || (typeof value === 'string' && value !== ''),
);

const TIME = /^\d+(\.\d+)?$/;

const valuesByTime: Rule = (value, path) => {
  recordOf(inputValue)(value, path);
  const seen = new Set<number>();
  for (const time of Object.keys(value as object)) {
    if (!TIME.test(time)) throw new BadValue([...path, time], 'is not a time in seconds, such as "1.5"');
    if (seen.has(Number(time))) throw new BadValue([...path, time], 'repeats an earlier time');
    seen.add(Number(time));
  }
  if (!seen.has(0)) throw new BadValue(path, 'needs a value at time "0"');
};

const scenarioInput: Rule = (value, path) => {
  if (!isObject(value)) return inputValue(value, path);
  shape({ steps: valuesByTime, ramp: valuesByTime })(value, path);
  if ((value.steps === undefined) === (value.ramp === undefined)) {
    throw new BadValue(path, 'needs either "steps" or "ramp"');
  }
};

const shard: Rule = (value, path) => {
  shape({ number: count, count }, ['number', 'count'])(value, path);
  const given = value as Shard;
  if (given.number > given.count) throw new BadValue(path, `has no part ${given.number} of ${given.count}`);
};

const PLAYBACK: Record<keyof PlaybackOptions, Rule> = {
  fps: positive,
  duration: notNegative,
  warmup: notNegative,
  isolate: boolean,
  closeLoops: boolean,
  seed,
  set: recordOf(inputValue),
};

const CONFIG: Record<keyof Config, Rule> = {
  inputs: texts,
  bases: texts,
  subpack: text,
  out: text,
  entities: texts,
  clips: texts,
  formats: listOf(oneOf(FORMATS), { mayBeEmpty: false }),
  ...PLAYBACK,
  tolerance: notNegative,
  godotExtension: oneOf(['tscn', 'escn']),
  attach: recordOf(text),
  overrides: listOf(shape({ entities: listOf(text, { mayBeEmpty: false }), ...PLAYBACK }, ['entities'])),
  scenarios: recordOf(
    shape({
      entities: listOf(text, { mayBeEmpty: false }),
      set: recordOf(scenarioInput),
      duration: notNegative,
      loop: boolean,
      warmup: notNegative,
    }),
  ),
  limits: shape(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, count]))),
  jobs: count,
  strict: boolean,
  silence: texts,
};

const CALL: Record<keyof BakeOptions, Rule> = {
  ...CONFIG,
  config: rule('a path or false', (value) => value === false || (typeof value === 'string' && value !== '')),
  force: boolean,
  shard,
  signal: rule('an AbortSignal', (value) => value instanceof AbortSignal),
  onProgress: callback,
  onWait: callback,
};

export const checkConfig = shape({ $schema: text, ...CONFIG });
export const checkCall = shape(CALL);
