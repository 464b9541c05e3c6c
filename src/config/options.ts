import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import { FORMATS, OTHER_FORMAT_NAMES } from '../export/index.js';
import { DYES, HEX_COLOR, type Dye } from '../game/dyes.js';
import { DEFAULT_CLIP_OPTIONS } from '../plan/options.js';
import { rulesOf, type Declarations, type Given } from './declaration.js';
import { PROGRAMS } from './presets.js';
import {
  BadValue,
  boolean,
  isText,
  listOf,
  notNegative,
  oneOf,
  positive,
  recordOf,
  refined,
  rule,
  shape,
  text,
  wholeNumber,
  type Rule,
} from './rules.js';
import { entityGlobs, inputValue, scenario } from './scenario-rules.js';

// Each option is declared here, once. Its flag, its check, its entry in the JSON Schema and its type follow
// from the declaration, and the table that it stands in decides whether earlier output can be reused.

const count = wholeNumber(1);
const texts = listOf(text);
const textOrFalse = rule<string | false>('a path or false', (value) => value === false || isText(value), {
  anyOf: [text.schema, { const: false }],
});
const dyeName = oneOf(Object.keys(DYES), { grey: 'gray', light_grey: 'light_gray', silver: 'light_gray' });
const hexColor = rule('a colour such as #b02e26', (value) => HEX_COLOR.test(String(value)), {
  type: 'string',
  pattern: HEX_COLOR.source,
});
const dye: Rule<Dye> = {
  schema: { anyOf: [dyeName.schema, hexColor.schema] },
  check: (value, path) =>
    (typeof value === 'string' && value.startsWith('#') ? hexColor : dyeName).check(value, path),
};

/** These may differ from entity to entity. The planner is given them, as `ClipOptions`. */
export const ENTITY_OPTIONS = {
  fps: {
    rule: positive,
    default: DEFAULT_CLIP_OPTIONS.fps,
    help: 'frames a second',
    flag: { usage: '--fps <n>', group: 'Clips' },
  },
  duration: {
    rule: notNegative,
    help: 'give every clip this length, in seconds',
    flag: { usage: '--duration <s>', group: 'Clips' },
  },
  maxDuration: {
    rule: positive,
    help: 'choose no length above this, in seconds',
    flag: { usage: '--max-duration <s>', group: 'Clips' },
  },
  warmup: {
    rule: notNegative,
    help: 'seconds played before frame 0, for controllers to settle',
    flag: { usage: '--warmup <s>', group: 'Clips' },
  },
  set: {
    rule: recordOf(inputValue),
    help: 'give a query, variable or context value',
    flag: { usage: '--set <name=molang>', group: 'Clips', example: 'query.is_baby=1' },
  },
  isolate: {
    rule: boolean,
    help: "put only a state's own animations in its clip",
    flag: { usage: '--isolate', group: 'Clips' },
  },
  inContext: {
    rule: boolean,
    help: 'play each animation on the whole entity',
    flag: { usage: '--in-context', group: 'Clips', negatable: true },
  },
  distinct: {
    rule: boolean,
    help: 'leave out a clip that repeats another, and name it as an alias',
    flag: { usage: '--distinct', group: 'Clips', negatable: true },
  },
  essential: {
    rule: boolean,
    help: 'leave out states that play nothing or are never reached, and first-person views',
    flag: { usage: '--essential', group: 'Clips', negatable: true },
  },
  shortNames: {
    rule: boolean,
    help: 'name clips walk or sitting, with their full names as aliases',
    flag: { usage: '--short-names', group: 'Clips', negatable: true },
  },
  closeLoops: {
    rule: boolean,
    help: "blend away what is left of a loop's seam",
    flag: { usage: '--close-loops', group: 'Clips', negatable: true },
  },
  seed: {
    rule: wholeNumber(0, 0xffffffff),
    default: DEFAULT_CLIP_OPTIONS.seed,
    help: 'decide the random draws',
    flag: { usage: '--seed <n>', group: 'Clips' },
  },
  dye: {
    rule: dye,
    help: "one of the game's 16 dyes, or #rrggbb, for wool, collars, leather and the like",
    flag: { usage: '--dye <colour>', group: 'Output' },
  },
  variants: {
    rule: boolean,
    help: 'put every coat into the glb, as material variants',
    flag: { usage: '--variants', group: 'Output' },
  },
} satisfies Declarations;

/** These give chosen entities options of their own. Only an entity's own share of them is in its key. */
export const TARGETED_OPTIONS = {
  overrides: {
    rule: listOf(shape({ entities: entityGlobs, ...rulesOf(ENTITY_OPTIONS) }, ['entities'])),
    help: 'options for chosen entities; later ones win',
  },
  scenarios: {
    rule: recordOf(scenario),
    help: 'free runs of the whole entity, each baked as the clip scenario/<name>',
  },
} satisfies Declarations;

/** These shape the output of every entity. The pack reader and the exporters are given them. */
export const RECIPE_OPTIONS = {
  clips: {
    rule: texts,
    default: [],
    help: 'take only the clips that match',
    flag: { usage: '--clip <glob>', group: 'Clips' },
  },
  attach: {
    rule: recordOf(text),
    default: {},
    accumulates: true,
    help: 'play an attachable on a holder',
    flag: { usage: '--attach <attachable=entity>', group: 'Clips', example: 'demo:hat=demo:fox' },
  },
  formats: {
    rule: listOf(oneOf(FORMATS, OTHER_FORMAT_NAMES), { mayBeEmpty: false }),
    default: ['cache'],
    help: `any of ${FORMATS.join(', ')}`,
    flag: { usage: '--format <list>', group: 'Output', takesCommas: true },
  },
  pairings: {
    rule: recordOf(shape({ animations: texts, texture: textOrFalse })),
    help: 'the animation files and the texture of models without an entity file, by the model file',
  },
  dialect: {
    rule: oneOf(['game', 'mod']),
    help: 'whose rules Molang and keys follow (default: game for packs, mod for loose models and projects)',
    flag: { usage: '--dialect <game|mod>', group: 'Input' },
  },
  tolerance: {
    rule: notNegative,
    help: "the error allowed at the cubes' corners, in 1/16 m (default: lossless)",
    flag: { usage: '--tolerance <units>', group: 'Output' },
  },
  loopSuffix: {
    rule: boolean,
    help: "end the names of a glb's looping clips in -loop, for Godot's importer",
    flag: { usage: '--loop-suffix', group: 'Output', negatable: true },
  },
  godotExtension: {
    rule: oneOf(['tscn', 'escn']),
    default: 'tscn',
    help: 'the extension of Godot 3 scenes: tscn or escn',
    flag: { usage: '--godot-extension <name>', group: 'Output' },
  },
  limits: {
    rule: shape(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, count]))) as Rule<
      Readonly<Partial<Limits>>
    >,
    default: DEFAULT_LIMITS,
    accumulates: true,
    help: `change a limit: ${Object.keys(DEFAULT_LIMITS).join(', ')}`,
    flag: { usage: '--limit <name=n>', group: 'Input', example: 'clipFrames=1000000' },
  },
} satisfies Declarations;

/** These choose the files and the entities, and how to go about the work. No entity's key holds them. */
export const RUN_OPTIONS = {
  inputs: {
    rule: texts,
    default: [],
    help: 'pack folders, archives, folders that hold packs, loose files; later ones win',
  },
  bases: {
    rule: texts,
    default: [],
    help: 'a pack beneath the inputs, which only supplies definitions',
    flag: { usage: '--base <pack>', group: 'Input' },
  },
  subpack: {
    rule: text,
    help: 'the subpack to use, or none (default: the highest memory tier)',
    flag: { usage: '--subpack <name>', group: 'Input' },
  },
  entities: {
    rule: texts,
    default: [],
    help: 'take only the entities that match',
    flag: { usage: '--entity <glob>', group: 'Input' },
  },
  out: { rule: text, help: 'the output folder', flag: { usage: '-o, --out <dir>', group: 'Output' } },
  for: {
    rule: oneOf(PROGRAMS, { godot4: 'godot', 'three.js': 'three', threejs: 'three' }),
    help: `the formats and options that suit a program: ${PROGRAMS.join(', ')}`,
    flag: { usage: '--for <program>', group: 'Output' },
  },
  jobs: {
    rule: count,
    help: 'threads that bake (default: by the cores and the size of the job)',
    flag: { usage: '--jobs <n>', group: 'Running' },
  },
  strict: {
    rule: boolean,
    default: false,
    help: 'let a warning fail the run',
    flag: { usage: '--strict', group: 'Report' },
  },
  silence: {
    rule: texts,
    default: [],
    accumulates: true,
    help: 'leave out diagnostics with these codes',
    flag: { usage: '--silence <codes>', group: 'Report', takesCommas: true },
  },
} satisfies Declarations;

/** The part `number` of `count`, from 1. */
export interface Shard {
  readonly number: number;
  readonly count: number;
}

export interface Progress {
  readonly done: number;
  readonly total: number;
}

const callback = <Callback>() => rule<Callback>('a function', (value) => typeof value === 'function');

/** These belong to one call, so a config file cannot hold them. */
export const CALL_OPTIONS = {
  config: {
    rule: textOrFalse,
    help: 'the config file (default: bonebake.config.json, if it is there)',
    flag: { usage: '--config <file>', group: 'Input' },
  },
  force: {
    rule: boolean,
    help: 'bake also the entities whose output is up to date',
    flag: { usage: '--force', group: 'Batch' },
  },
  shard: {
    rule: refined<Shard>(shape({ number: count, count }, ['number', 'count']), (shard, path) => {
      if (shard.number > shard.count)
        throw new BadValue(path, `has no part ${shard.number} of ${shard.count}`);
    }),
    help: 'bake only part i of n, for bonebake join',
    flag: { usage: '--shard <i/n>', group: 'Batch' },
  },
  signal: {
    rule: rule<AbortSignal>('an AbortSignal', (value) => value instanceof AbortSignal),
    help: 'stops the run between two entities; the promise rejects, and every file stays whole',
  },
  onProgress: { rule: callback<(progress: Progress) => void>(), help: 'called as entities are done' },
  onWait: {
    rule: callback<() => void>(),
    help: 'called once if the run has to wait for another that is writing to the same folder',
  },
} satisfies Declarations;

/** @internal */
export const CONFIG_OPTIONS: Declarations = {
  ...RUN_OPTIONS,
  ...RECIPE_OPTIONS,
  ...ENTITY_OPTIONS,
  ...TARGETED_OPTIONS,
};
/** @internal */
export const ALL_OPTIONS: Declarations = { ...CONFIG_OPTIONS, ...CALL_OPTIONS };

export type EntityOptions = Given<typeof ENTITY_OPTIONS>;

/** What a config file may hold. */
export interface Config
  extends
    Given<typeof RUN_OPTIONS>,
    Given<typeof RECIPE_OPTIONS>,
    EntityOptions,
    Given<typeof TARGETED_OPTIONS> {}

/** They outrank the config file's. */
export interface BakeOptions extends Config, Given<typeof CALL_OPTIONS> {}

/** `npm run generate` writes its schema to schema/config.schema.json. */
export const CONFIG_RULE: Rule = shape({ $schema: text, ...rulesOf(CONFIG_OPTIONS) });
export const CALL_RULE: Rule = shape(rulesOf(ALL_OPTIONS));
