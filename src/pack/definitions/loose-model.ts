import { groupBy } from '../../util/lists.js';
import { anyCase, UniqueNames } from '../../util/unique-names.js';
import type { Geometry, Place, Playable, PlayEntry } from '../model.js';
import type { Description } from './entity.js';

/** `animation.fox.walk` becomes `walk`. */
export function shortName(id: string): string {
  return id.replace(/^(controller\.)?animation\.([^.]+\.(?=.))?/i, '') || id;
}

/** For the animations and controllers of one file. Those that would share a short name keep their middle part. */
export function distinctShortNames(ids: readonly string[]): string[] {
  const sharing = groupBy(ids, (id) => anyCase(shortName(id)));
  const names = new UniqueNames(anyCase);
  return ids.map((id) => {
    const isAlone = sharing.get(anyCase(shortName(id)))?.length === 1;
    return names.claim(isAlone ? shortName(id) : id.replace(/^animation\.(?=.)/i, ''));
  });
}

/** What mods call the two, the plainest first. The second of each is GeckoLib's default, and the last Cobblemon's. */
const IDLE_NAMES = ['idle', 'misc.idle', 'ground_idle'];
const WALK_NAMES = ['walk', 'move.walk', 'ground_walk'];

/** The entity file that a loose model lacks. Its idle and its walk play in the scenarios of those names. */
export function describeLooseModel(
  place: Place,
  geometry: Geometry | undefined,
  texture: string | undefined,
  list: readonly Playable[],
): Description {
  const playables = new Map(list.map((playable) => [playable.name.toLowerCase(), playable]));
  const animate: PlayEntry[] = [];
  const idle = IDLE_NAMES.find((name) => playables.has(name));
  const walk = WALK_NAMES.find((name) => playables.has(name));
  if (idle) animate.push({ name: idle, weight: walk ? { text: '!query.is_moving', place } : 1, place });
  if (walk) animate.push({ name: walk, weight: { text: 'query.is_moving', place }, place });
  return {
    geometries: new Map(geometry ? [['default', geometry]] : []),
    textures: new Map(texture === undefined ? [] : [['default', texture]]),
    materials: new Map(),
    playables,
    legacyControllers: [],
    animate,
    initialize: [],
    preAnimation: [],
    parentSetup: [],
    scale: 1,
    axisScale: [1, 1, 1],
    renderControllers: [],
  };
}
