import { groupBy } from '../../util/lists.js';
import type { Reader } from '../definitions/reader.js';
import type { Geometry, Playable } from '../model.js';

/** A file that pairs by its name alone may be for another model. That shows only once both are read. */
export function warnOfStrangers(reader: Reader, geometry: Geometry, playables: readonly Playable[]): void {
  const present = new Set(geometry.bones.map(({ name }) => name.toLowerCase()));
  const moving = playables.flatMap(({ definition }) =>
    definition.kind === 'animation' && definition.bones.length > 0 ? definition : [],
  );
  for (const animations of groupBy(moving, ({ place }) => place.file.name).values()) {
    if (animations.some(({ bones }) => bones.some(({ name }) => present.has(name.toLowerCase())))) continue;
    const message =
      `${geometry.place.file.name} has none of the bones that this file moves, so it stays still; ` +
      'if the file is for another model, say so under "pairings" in the config file';
    reader.warn('uncertain-pairing', message, animations[0].place);
  }
}
