import type { Surface } from '../../mesh/surface.js';
import { HALF_TURN } from '../../space.js';
import { clockwise, type RigForm } from '../rigs.js';
import { dictionary, list, packed, type Text } from '../text.js';

const TRIANGLES = 4;

export const RIG_FORM: RigForm = {
  types: { skeleton: 'Skeleton', mesh: 'MeshInstance', attachment: 'BoneAttachment', marker: 'Position3D' },
  placement: (text, scale) => [['transform', text.transform(HALF_TURN, scale)]],
  bone: () => [],
  mesh: (surfaces, materials) =>
    surfaces.map((surface, index) => [
      `surfaces/${index}`,
      surfaceText(surface, materials.get(surface.material)!),
    ]),
};

function surfaceText({ positions, normals, uvs, bones, indices }: Surface, material: string): Text {
  const joints = new Uint16Array(4 * bones.length);
  for (let vertex = 0; vertex < bones.length; vertex++) joints[4 * vertex] = bones[vertex];
  const arrays = [
    packed('PoolVector3Array', positions),
    packed('PoolVector3Array', normals),
    'null', // tangents
    'null', // colours
    packed('PoolVector2Array', uvs),
    'null', // second UVs
    packed('PoolIntArray', joints),
    `PoolRealArray(${',1,0,0,0'.repeat(bones.length).slice(1)})`, // weights
    packed('PoolIntArray', clockwise(indices)),
  ];
  return dictionary(
    Object.entries({ primitive: TRIANGLES, material, arrays: list(arrays), morph_arrays: list([]) }),
  );
}
