import Ajv from 'ajv';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { generateSchema, SCHEMA_FILE } from '../../scripts/generate-schema.js';
import { clipOptionsChooser } from '../../src/config/clip-options.js';
import { parseLeniently } from '../../src/config/config-text.js';
import { idMatcher } from '../../src/config/globs.js';
import { CONFIG_RULE, ENTITY_OPTIONS, RECIPE_OPTIONS } from '../../src/config/options.js';
import { resolveSettings, sharedOptions } from '../../src/config/settings.js';
import { didYouMean } from '../../src/util/did-you-mean.js';
import { readJson, ROOT } from '../support/index.js';

const FIXTURES = path.join(ROOT, 'test/fixtures/config');
const FROZEN = path.join(FIXTURES, 'v1.json');
const schema = readJson(ROOT, 'schema/config.schema.json');

describe('the frozen config', () => {
  it('keeps its settings, with paths from its own folder', async () => {
    expect(await resolveSettings({ config: FROZEN })).toMatchObject({
      inputs: [path.join(FIXTURES, 'packs/mine'), '/opt/addon.mcaddon'],
      bases: [path.join(FIXTURES, '../bedrock-samples/resource_pack')],
      subpack: 'high',
      out: path.join(FIXTURES, 'baked'),
      entities: ['demo:*'],
      jobs: 3,
      strict: true,
      silence: ['missing-texture'],
      recipe: {
        formats: ['cache', 'json', 'glb', 'godot', 'bedrock'],
        tolerance: 0.01,
        godotExtension: 'escn',
        attach: { 'demo:hat': 'demo:fox' },
        limits: { jsonDepth: 30, clipFrames: 7000 },
      },
    });
  });

  it("keeps each entity's options", async () => {
    const optionsOf = clipOptionsChooser((await resolveSettings({ config: FROZEN })).recipe);
    const float = { name: 'float', duration: 4, loop: true, inputs: { 'query.is_in_water': '1' } };
    expect(optionsOf('demo:wolf')).toMatchObject({
      ...{ fps: 24, duration: 3, warmup: 0.5, isolate: true, closeLoops: true, seed: 7 },
      clips: ['scenario/*', 'animation/walk'],
      set: { 'query.is_baby': '0', 'variable.tail': '0.25', "query.property('demo:coat')": "'red'" },
      scenarios: [float],
    });
    expect(optionsOf('demo:cub')).toMatchObject({ fps: 24, set: { 'query.is_baby': '1' } });
    expect(optionsOf('demo:fox')).toMatchObject({
      ...{ fps: 60, duration: 2, warmup: 0, isolate: false, closeLoops: false, seed: 8 },
      set: { 'query.is_baby': '1', 'variable.tail': '0.25' },
      scenarios: [{ name: 'pounce', duration: 3, loop: false, warmup: 1 }, float],
    });
  });

  it('is outranked by the call, overrides included', async () => {
    const call = {
      config: FROZEN,
      fps: 10,
      out: 'here',
      set: { 'Q.Is_Baby': 2 },
      limits: { players: 9 },
      silence: ['x'],
    };
    const settings = await resolveSettings(call);
    expect(settings).toMatchObject({
      out: 'here',
      silence: ['missing-texture', 'x'],
      recipe: { limits: { players: 9, jsonDepth: 30 } },
    });
    const fox = clipOptionsChooser(settings.recipe)('demo:fox');
    expect(fox).toMatchObject({ fps: 10, seed: 8, set: { 'query.is_baby': '2' } });
    expect(Object.keys(fox.set)).toHaveLength(3);
  });
});

describe('the JSON Schema', () => {
  const schemaAccepts = new Ajv({ strictTypes: false }).compile(schema);
  const frozen = parseLeniently(FROZEN, fs.readFileSync(FROZEN, 'utf8'));

  function bonebakeAccepts(config) {
    try {
      CONFIG_RULE.check(config, []);
      return true;
    } catch {
      return false;
    }
  }

  /** The value with one part of it replaced, removed or added, in every way. */
  function* variantsOf(value) {
    yield* [null, true, 0, 1, -1, 0.5, 2 ** 32, '', 'x', [], ['x'], {}, { steps: { 0: 1 }, ramp: { 0: 1 } }];
    if (typeof value !== 'object') return;
    const isList = Array.isArray(value);
    if (!isList) yield { ...value, extra: 1 };
    for (const [key, part] of Object.entries(value)) {
      if (!isList) yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key));
      for (const variant of variantsOf(part))
        yield isList ? value.with(key, variant) : { ...value, [key]: variant };
    }
  }

  it('accepts exactly what bonebake accepts', () => {
    const verdicts = [frozen, ...variantsOf(frozen)].map((config) => {
      expect(schemaAccepts(config), JSON.stringify(config)).toBe(bonebakeAccepts(config));
      return bonebakeAccepts(config);
    });
    expect(verdicts[0]).toBe(true);
    expect(verdicts.filter((verdict) => !verdict).length).toBeGreaterThan(500);
  });

  it('is what `npm run generate` writes', async () => {
    expect(fs.readFileSync(SCHEMA_FILE, 'utf8')).toBe(await generateSchema());
  });
});

describe("an entity's key", () => {
  /** A value made from the option's schema. */
  function sampleOf({
    type,
    enum: choices,
    anyOf,
    items,
    properties,
    required = [],
    additionalProperties,
    examples,
  }) {
    if (examples) return examples[0];
    if (choices) return choices.at(-1);
    if (anyOf) return sampleOf(anyOf[0]);
    if (type === 'array') return [sampleOf(items)];
    if (properties) {
      const keys = [...required, Object.keys(properties)[0]];
      return Object.fromEntries(keys.map((key) => [key, sampleOf(properties[key])]));
    }
    if (type === 'object') return { 'query.is_baby': sampleOf(additionalProperties) };
    return { boolean: true, string: 'x' }[type] ?? 7;
  }

  async function keyUnder(options) {
    const { recipe } = await resolveSettings({ config: false, inputs: ['pack'], ...options });
    return JSON.stringify([sharedOptions(recipe), clipOptionsChooser(recipe)('demo:fox')]);
  }

  // An attachment and a pairing count by the fingerprints of the files that they bring in.
  const options = Object.entries({ ...ENTITY_OPTIONS, ...RECIPE_OPTIONS }).filter(
    ([name]) => !['attach', 'pairings'].includes(name),
  );
  it.each(options)('changes with %s', async (name, { rule }) => {
    expect(await keyUnder({ [name]: sampleOf(rule.schema) })).not.toBe(await keyUnder({}));
  });
});

it.each([
  ['demo:fox', 'demo:fox', true],
  ['DEMO:F*', 'demo:fox', true],
  ['fox', 'demo:fox', true],
  ['fox', 'demo:arctic_fox', false],
  ['other:fox', 'demo:fox', false],
  ['demo:{cow,fox}', 'demo:fox', true],
  ['*', 'guns/ak 47', true],
  ['aug (1)', 'aug (1)', true],
])('the glob %s against %s is %s', (glob, id, matches) => {
  expect(idMatcher([glob])(id)).toBe(matches);
});

it('suggests the name with two letters swapped before another as near, and no far one', () => {
  expect(didYouMean('cwo', ['cat', 'cow'])).toBe(' Did you mean "cow"?');
  expect(didYouMean('elephant', ['cat', 'cow'])).toBe('');
  expect(didYouMean('cow', [])).toBe('');
});
