import type { Geometry, Place, Playable, PlayEntry } from '../model.js';
import type { Description } from './entity.js';

/** The entity file that a loose model lacks. Animations named `idle` and `walk` play in those scenarios. */
export function describeLooseModel(
  place: Place,
  geometry: Geometry | undefined,
  texture: string | undefined,
  list: readonly Playable[],
): Description {
  const playables = new Map(list.map((playable) => [playable.name.toLowerCase(), playable]));
  const animate: PlayEntry[] = [];
  const walks = playables.has('walk');
  if (playables.has('idle'))
    animate.push({ name: 'idle', weight: walks ? { text: '!query.is_moving', place } : 1, place });
  if (walks) animate.push({ name: 'walk', weight: { text: 'query.is_moving', place }, place });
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
