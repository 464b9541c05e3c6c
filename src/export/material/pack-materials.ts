/** Works out what a pack's own materials do, from the shader defines and render states that they set. */
import type { ListChange, MaterialDefinition } from '../../pack/materials.js';
import { gameMaterial, type GameMaterial } from './game-materials.js';

/** Defines and states together, since their names differ; and one of our own for `blendDst: One`. */
type Switches = Set<string>;
const ADDS_LIGHT = 'adds light';
const STATES = ['Blending', 'DisableCulling'];

const ALPHA_SWITCHES: Readonly<Record<GameMaterial['alpha'], readonly string[]>> = {
  opaque: [],
  cutout: ['ALPHA_TEST'],
  tint: ['ALPHA_TEST', 'USE_COLOR_MASK'],
  glow: ['ALPHA_TEST', 'USE_EMISSIVE'],
  'glow-only': ['ALPHA_TEST', 'USE_EMISSIVE', 'USE_ONLY_EMISSIVE'],
  blend: ['Blending'],
  'blend-glow': ['Blending', 'USE_EMISSIVE'],
  add: ['Blending', ADDS_LIGHT],
};
const LAYER_DEFINES = [
  ['unused', 'GLINT'],
  ['masked', 'MASKED_MULTITEXTURE'],
  ['dyed', 'COLOR_SECOND_TEXTURE'],
] as const;

const indices = new WeakMap<readonly MaterialDefinition[], Map<string, MaterialDefinition>>();

/** The material of that name: a pack's own, or else the game's. */
export function resolveMaterial(name: string, definitions: readonly MaterialDefinition[]): GameMaterial {
  if (!indices.has(definitions))
    indices.set(definitions, new Map(definitions.toReversed().map((each) => [each.name, each])));
  const byName = indices.get(definitions)!;

  // A parent that has come before in the chain is the game's: a pack may extend the material that it replaces.
  const chain = new Set<MaterialDefinition>();
  let ancestor: string | undefined = name.toLowerCase();
  while (ancestor !== undefined) {
    const own: MaterialDefinition | undefined = byName.get(ancestor) ?? byName.get(ancestor.split('.')[0]);
    if (!own || chain.has(own)) break;
    chain.add(own);
    ancestor = own.parent;
  }
  const base = gameMaterial(ancestor ?? 'entity');
  if (chain.size === 0) return base;

  const switches = switchesOf(base);
  for (const definition of [...chain].reverse()) apply(definition, switches);
  const alpha = alphaOf(switches);
  const { dye, needsMask } = gameMaterial(name).dye ? gameMaterial(name) : base;
  return {
    alpha,
    layers: LAYER_DEFINES.find(([, define]) => switches.has(define))?.[0] ?? 'over',
    doubleSided: switches.has('DisableCulling'),
    colored: switches.has('TINTED') || (switches.has('Blending') && switches.has('USE_COLOR_MASK')),
    unlit: alpha === 'add' || (base.unlit && base.alpha !== 'add'),
    dye,
    needsMask,
  };
}

function switchesOf({ alpha, layers, doubleSided, colored }: GameMaterial): Switches {
  return new Set([
    ...ALPHA_SWITCHES[alpha],
    ...LAYER_DEFINES.flatMap(([kind, define]) => (kind === layers ? define : [])),
    ...(doubleSided ? ['DisableCulling'] : []),
    ...(colored && alpha === 'blend' ? ['USE_COLOR_MASK'] : []),
  ]);
}

function apply({ defines, states, blendDst }: MaterialDefinition, switches: Switches): void {
  const change = ({ replace, add, remove }: ListChange, isState: boolean): void => {
    const belongs = (name: string): boolean => name !== ADDS_LIGHT && STATES.includes(name) === isState;
    for (const name of replace ? switches : []) if (belongs(name)) switches.delete(name);
    for (const name of [...(replace ?? []), ...add]) if (belongs(name)) switches.add(name);
    for (const name of remove) if (belongs(name)) switches.delete(name);
  };
  change(defines, false);
  change(states, true);
  if (blendDst === 'One') switches.add(ADDS_LIGHT);
  else if (blendDst !== undefined) switches.delete(ADDS_LIGHT);
}

function alphaOf(switches: Switches): GameMaterial['alpha'] {
  const glows = switches.has('USE_EMISSIVE');
  if (switches.has('Blending')) return switches.has(ADDS_LIGHT) ? 'add' : glows ? 'blend-glow' : 'blend';
  if (glows) return switches.has('USE_ONLY_EMISSIVE') ? 'glow-only' : 'glow';
  if (switches.has('USE_COLOR_MASK')) return 'tint';
  return switches.has('ALPHA_TEST') ? 'cutout' : 'opaque';
}
