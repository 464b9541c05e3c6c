import { hasShape } from '../../pack/model.js';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { locate } from '../../pack/place.js';
import type { ExportSource } from '../exporter.js';
import type { Part } from './parts.js';

/** A warning if a model shows nothing in any clip, or nothing in its idle clip. */
export function nothingDrawn(
  { entity, geometries, baked }: ExportSource,
  parts: readonly Part[],
): Diagnostic[] {
  const idle = baked.clips.findIndex(({ name }) => name === 'scenario/idle');
  if (parts.some(({ shown }) => idle < 0 || shown.has(idle))) return [];

  const hasCubes = [...geometries.values()].some(({ bones }) => bones.some(hasShape));
  const advice = '"bonebake inputs" lists what changes its parts';
  const message =
    parts.length > 0
      ? `draws nothing at rest, since its render controllers hide every part; ${advice}`
      : hasCubes
        ? `draws nothing, since its render controllers hide every part; ${advice}`
        : `draws nothing, since ${entity.geometries.size > 0 ? 'its geometry has no cubes' : 'it has no geometry'}; the model holds only bones`;
  const { file, line } = locate(entity.place);
  return [{ ...warning('nothing-drawn', `${entity.id} ${message}`, { file, line }), entity: entity.id }];
}
