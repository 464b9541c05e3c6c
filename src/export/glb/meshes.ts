import type { Surface } from '../mesh/surface.js';
import type { Scene } from '../scene/scene.js';
import { axes, invert, type Placement } from '../space.js';
import type { AccessorForm, BinaryChunk } from './binary.js';
import type { GltfDocument } from './document.js';
import type { MaterialWriter } from './materials.js';
import type { Armature } from './nodes.js';

const POSITIONS: AccessorForm = { width: 3, use: 'vertices', bounded: true };
const NORMALS: AccessorForm = { width: 3, use: 'vertices' };
const UVS: AccessorForm = { width: 2, use: 'vertices' };
const JOINTS: AccessorForm = { width: 4, use: 'vertices' };
const WEIGHTS: AccessorForm = { width: 4, use: 'vertices', normalized: true };
const INDICES: AccessorForm = { width: 1, use: 'indices' };
const MATRICES: AccessorForm = { width: 16, use: 'matrices' };

/** Adds the armature's one skin, and a mesh for each rig that draws something. Gives the meshes' nodes. */
export function addSkinnedMeshes(
  document: GltfDocument,
  scene: Scene,
  armature: Armature,
  materials: MaterialWriter,
): number[] {
  const drawing = armature.rigs.filter(({ rig }) => scene.rigs[rig].parts.length > 0);
  if (drawing.length === 0) return [];
  const { binary, nodes } = document;
  const joints = [...armature.joints.keys()];
  const skin = document.add('skins', {
    name: nodes[armature.root].name,
    // Blender takes this node to be unturned at rest, so it must not be one with the half turn.
    skeleton: armature.root,
    joints,
    inverseBindMatrices: binary.accessor(inverseMatrices([...armature.joints.values()]), MATRICES),
  });
  materials.declareVariants(scene.coats);
  const jointOfNode = new Map(joints.map((node, joint) => [node, joint]));

  return drawing.map(({ rig, node, bones, partSwitches }) => {
    const primitives = scene.rigs[rig].parts.flatMap((part) => {
      const switches = partSwitches.get(part);
      const jointOf = (bone: number): number => jointOfNode.get(switches?.get(bone) ?? bones[bone])!;
      return part.surfaces.map((surface) => ({
        attributes: {
          ...shapeAttributes(binary, surface),
          ...skinAttributes(binary, surface, jointOf, joints.length),
        },
        indices: addIndices(binary, surface),
        ...materials.fieldsFor(surface.material),
      }));
    });
    const name = armature.names.claim(`${nodes[node].name}-mesh`);
    const mesh = document.add('meshes', { name: armature.names.claim(`${name}-data`), primitives });
    return document.addNode({ name, mesh, skin });
  });
}

/** Coats of one model differ only in their material, so they share these. */
export function shapeAttributes(
  binary: BinaryChunk,
  { positions, normals, uvs }: Surface,
): Record<string, number> {
  return {
    POSITION: binary.shared(new Float32Array(positions), POSITIONS),
    NORMAL: binary.shared(new Float32Array(normals), NORMALS),
    TEXCOORD_0: binary.shared(new Float32Array(uvs), UVS),
  };
}

function skinAttributes(
  binary: BinaryChunk,
  { bones }: Surface,
  jointOf: (bone: number) => number,
  jointCount: number,
): Record<string, number> {
  const joints = new (jointCount <= 256 ? Uint8Array : Uint16Array)(4 * bones.length);
  const weights = new Uint8Array(4 * bones.length);
  for (let vertex = 0, joint = 0; vertex < bones.length; vertex++) {
    if (vertex === 0 || bones[vertex] !== bones[vertex - 1]) joint = jointOf(bones[vertex]);
    joints[4 * vertex] = joint;
    weights[4 * vertex] = 255;
  }
  return { JOINTS_0: binary.accessor(joints, JOINTS), WEIGHTS_0: binary.shared(weights, WEIGHTS) };
}

export function addIndices(binary: BinaryChunk, { indices, bones }: Surface): number {
  return binary.accessor(bones.length < 0xffff ? new Uint16Array(indices) : indices, INDICES);
}

function inverseMatrices(placements: readonly Placement[]): Float32Array {
  const matrices = new Float32Array(16 * placements.length);
  placements.map(invert).forEach((inverse, index) => {
    [...axes(inverse), inverse.translation].forEach((column, at) =>
      matrices.set(column, 16 * index + 4 * at),
    );
    matrices[16 * index + 15] = 1;
  });
  return matrices;
}
