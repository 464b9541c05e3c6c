import type { Location } from '../diagnostics/diagnostic.js';
import { checkInput, inputName } from '../game/inputs.js';
import { configFault, locateKey } from './config-file.js';
import { BadValue, type KeyPath } from './rules.js';
import type { InputValue, Timeline } from './scenario-rules.js';
import { OptionError, type Layer, type Settings } from './settings.js';
import { keysOf, timelineToMolang, toMolang } from './timeline.js';

/** Where the user wrote an option: in the config file, or in the call. */
export interface Origin {
  readonly key: KeyPath;
  readonly inConfig: boolean;
}

/** One input that the user gives a value. */
export interface GivenInput extends Origin {
  /** Canonical: `query.is_baby`. */
  readonly name: string;
  /** Globs over the entities that get it; absent for all. */
  readonly entities?: readonly string[];
}

/** An override or a scenario. */
export interface OptionSection extends Origin {
  readonly entities?: readonly string[];
  readonly set?: Readonly<Record<string, InputValue | Timeline>>;
}

export function sectionsOf({ recipe }: Settings): OptionSection[] {
  const of = ({ set, overrides = [], scenarios = {} }: Layer, inConfig: boolean): OptionSection[] => [
    { key: [], inConfig, set },
    ...overrides.map((override, index) => ({ ...override, key: ['overrides', index], inConfig })),
    ...Object.entries(scenarios).map(([name, scenario]) => ({
      ...scenario,
      key: ['scenarios', name],
      inConfig,
    })),
  ];
  return [...of(recipe.fromConfig, true), ...of(recipe.fromCall, false)];
}

export async function locateOrigin({ configFile }: Settings, { key, inConfig }: Origin): Promise<Location> {
  return inConfig && configFile ? locateKey(configFile, key) : {};
}

/** Lists the inputs that the options give. A bad name or bad Molang is a wrong call. */
export async function checkGivenInputs(settings: Settings): Promise<GivenInput[]> {
  const given: GivenInput[] = [];
  for (const { key: sectionKey, inConfig, entities, set = {} } of sectionsOf(settings)) {
    for (const [name, value] of Object.entries(set)) {
      const key = [...sectionKey, 'set', name];
      const fault = faultOf(name, value, key);
      if (fault) {
        throw inConfig && settings.configFile
          ? await configFault(settings.configFile, fault)
          : new OptionError(fault);
      }
      given.push({ name: inputName(name) ?? name, entities, key, inConfig });
    }
  }
  return given;
}

function faultOf(name: string, value: InputValue | Timeline, key: KeyPath): BadValue | undefined {
  const check = (molang: string, at: KeyPath) => {
    const problem = checkInput(name, molang);
    return problem === undefined ? undefined : new BadValue(at, `is wrong: ${problem}`);
  };
  if (typeof value !== 'object') return check(toMolang(value), key);

  const { form, keys } = keysOf(value);
  for (const { label, value: each } of keys) {
    const at = [...key, form, label];
    if (form === 'ramp' && /^\s*'[^']*'\s*$/.test(`${each}`)) {
      return new BadValue(at, 'is a string, which cannot ramp: use "steps"');
    }
    if (`${each}`.replace(/'[^']*'/g, '').includes(';')) {
      return new BadValue(at, 'has a ";", but a value in a timeline must be one plain expression');
    }
    const fault = check(toMolang(each), at);
    if (fault) return fault;
  }
  return check(timelineToMolang(value), key);
}
