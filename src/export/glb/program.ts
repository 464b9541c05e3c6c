import type { ProgramLayer } from '../scene/program-layers.js';
import type { AccessorForm } from './binary.js';
import type { GltfDocument } from './document.js';
import type { MaterialWriter } from './materials.js';
import { addIndices, shapeAttributes } from './meshes.js';

const BONES: AccessorForm = { width: 1, use: 'vertices' };

/**
 * Adds what a live entity draws, and lists it in the file's `extras.program`. No node holds these meshes, so an
 * editor, which would show them on top of the model, never sees them.
 */
export function addProgramLayers(
  document: GltfDocument,
  layers: readonly ProgramLayer[],
  materials: MaterialWriter,
): void {
  const { binary } = document;
  const program = layers.map(({ controller, geometry, rule, surface, coats }) => {
    const listed = coats.map(({ textures, material, painted }) => ({
      textures,
      material,
      index: materials.indexOf(painted),
      dyeMask:
        painted.dyeMask && materials.texture(`${painted.name}.dye`, painted.dyeMask, painted.tiled).index,
    }));
    const primitive = {
      attributes: {
        ...shapeAttributes(binary, surface),
        _BONE: binary.shared(new Float32Array(surface.bones), BONES),
      },
      indices: addIndices(binary, surface),
      material: listed[0].index,
    };
    const mesh = document.add('meshes', { name: `${geometry} ${controller}`, primitives: [primitive] });
    return { mesh, controller, geometry, rule, coats: listed };
  });
  document.root.extras = { program };
}
