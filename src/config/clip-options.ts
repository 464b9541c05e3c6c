import { inputName, type Inputs } from '../game/inputs.js';
import { bareName } from '../molang/names.js';
import { DEFAULT_CLIP_OPTIONS, type ClipOptions, type Scenario } from '../plan/options.js';
import { pick } from './declaration.js';
import { idMatcher } from './globs.js';
import { ENTITY_OPTIONS, type EntityOptions } from './options.js';
import type { InputValue, ScenarioOptions, Timeline } from './scenario-rules.js';
import type { Recipe } from './settings.js';
import { keysOf, timelineToMolang, toMolang } from './timeline.js';

/** Time for the last change of a scenario to play out. */
const SCENARIO_TAIL_SECONDS = 1;

/**
 * Gives each entity its options. From weakest to strongest: the config file, its overrides in order, the
 * call, and the call's overrides.
 */
export function clipOptionsChooser(recipe: Recipe): (id: string) => ClipOptions {
  const layers = [recipe.fromConfig, recipe.fromCall];
  const sections = layers
    .flatMap((layer): (EntityOptions & { entities?: readonly string[] })[] => [
      layer,
      ...(layer.overrides ?? []),
    ])
    .map((section) => ({
      appliesTo: idMatcher(section.entities),
      options: pick(ENTITY_OPTIONS, section),
      set: toInputs(section.set),
    }));
  const scenarios = Object.entries({ ...recipe.fromConfig.scenarios, ...recipe.fromCall.scenarios }).map(
    ([name, options]) => ({ appliesTo: idMatcher(options.entities), scenario: toScenario(name, options) }),
  );

  return (id) => {
    let options: ClipOptions = {
      ...DEFAULT_CLIP_OPTIONS,
      clips: recipe.clips,
      limits: recipe.limits,
      scenarios: scenarios.filter(({ appliesTo }) => appliesTo(id)).map(({ scenario }) => scenario),
    };
    for (const section of sections) {
      if (section.appliesTo(id))
        options = {
          ...options,
          ...section.options,
          set: { ...notOutranked(options.set, section.set), ...section.set },
        };
    }
    const outranked = options.scenarios.map((each) => ({
      ...each,
      inputs: notOutranked(each.inputs, options.set),
    }));
    return { ...options, scenarios: outranked };
  };
}

/** A bare query name covers its forms with arguments, also those that a weaker source spells out. */
function notOutranked(weaker: Inputs, stronger: Inputs): Inputs {
  const isCovered = (name: string) => bareName(name) !== name && Object.hasOwn(stronger, bareName(name));
  return Object.fromEntries(Object.entries(weaker).filter(([name]) => !isCovered(name)));
}

/** Names become canonical, so that `q.is_baby` overrides `query.is_baby`. */
function toInputs(values: Readonly<Record<string, InputValue | Timeline>> = {}): Inputs {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      inputName(name) ?? name,
      typeof value === 'object' ? timelineToMolang(value) : toMolang(value),
    ]),
  );
}

function toScenario(name: string, { set = {}, duration, loop, warmup }: ScenarioOptions): Scenario {
  const scenario = { name, inputs: toInputs(set), duration, loop, warmup };
  const timelines = Object.values(set).filter((value) => typeof value === 'object');
  if (timelines.length === 0) return scenario;

  const lastChange = Math.max(...timelines.map((timeline) => keysOf(timeline).keys.at(-1)?.time ?? 0));
  return { ...scenario, duration: duration ?? lastChange + SCENARIO_TAIL_SECONDS, loop: loop ?? false };
}
