import type { Material } from '../material/library.js';
import type { Surface } from '../mesh/surface.js';
import { UniqueNames } from '../names.js';
import type { Joint } from '../scene/joints.js';
import { shownIn } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import { HALF_TURN, invert } from '../space.js';
import { boneName, nodeName } from './names.js';
import {
  call,
  dictionary,
  list,
  nodePath,
  quoted,
  transform,
  type Properties,
  type SceneText,
} from './text.js';

/** Where a rig's nodes are, from the scene's root. */
export interface RigPaths {
  readonly skeleton: string;
  /** Bone names, by joint index. */
  readonly bones: readonly string[];
  /** A MeshInstance for each part. */
  readonly parts: readonly string[];
}

const TRIANGLES = 4;

/** Each geometry has a Skeleton of its own, so the bones of all of them keep their names. */
export function addRig(
  text: SceneText,
  scene: Scene,
  rig: number,
  materials: ReadonlyMap<Material, string>,
): RigPaths {
  const { geometry, joints, parts } = scene.rigs[rig];
  const skeleton = rig === 0 ? 'Skeleton' : `Skeleton${rig + 1}`;
  const bones = new UniqueNames().claimAll(
    joints.map((joint) => joint.name),
    boneName,
  );

  text.node(skeleton, 'Skeleton', '.', [
    ['transform', transform(HALF_TURN, scene.restScale)],
    ...joints.flatMap((joint, index) => [...boneProperties(joint, index, bones[index])]),
    ['__meta__', dictionary([['geometry', quoted(geometry)]])],
  ]);

  const children = new UniqueNames();
  const skin = parts.length > 0 ? addSkin(text, joints) : undefined;
  const meshes = parts.map((part) => {
    const name = children.claim('Mesh');
    const mesh = text.resource(
      'ArrayMesh',
      part.surfaces.map((surface, index) => [
        `surfaces/${index}`,
        surfaceText(surface, materials.get(surface.material)!),
      ]),
    );
    const visible = shownIn(part, scene.restAnimation)[0] === 1;
    text.node(
      name,
      'MeshInstance',
      skeleton,
      Object.entries({ visible, mesh, skin, skeleton: nodePath('..') }),
    );
    return `${skeleton}/${name}`;
  });

  joints.forEach(({ locators }, index) => {
    if (locators.length === 0) return;
    // A BoneAttachment's own transform is the bone's, so each locator is a child that holds the offset.
    const attachment = children.claim(nodeName(`${bones[index]}-locators`));
    text.node(attachment, 'BoneAttachment', skeleton, [['bone_name', quoted(bones[index])]]);
    new UniqueNames()
      .claimAll(
        locators.map((locator) => locator.name),
        nodeName,
      )
      .forEach((name, at) => {
        text.node(name, 'Position3D', `${skeleton}/${attachment}`, [
          ['transform', transform(locators[at].local)],
        ]);
      });
  });
  return { skeleton, bones, parts: meshes };
}

function boneProperties({ parent, local }: Joint, index: number, name: string): Properties {
  return [
    [`bones/${index}/name`, quoted(name)],
    [`bones/${index}/parent`, parent],
    [`bones/${index}/rest`, transform(local)],
    [`bones/${index}/enabled`, true],
  ];
}

function addSkin(text: SceneText, joints: readonly Joint[]): string {
  return text.resource('Skin', [
    ['bind_count', joints.length],
    ...joints.flatMap(({ world }, index) => [
      [`bind/${index}/bone`, index] as const,
      [`bind/${index}/pose`, transform(invert(world))] as const,
    ]),
  ]);
}

function surfaceText({ positions, normals, uvs, bones, indices }: Surface, material: string): string {
  // Godot's front faces are clockwise.
  const clockwise = indices.map((_, at) => indices[at + [0, 1, -1][at % 3]]);
  const joints = bones.flatMap((bone) => [bone, 0, 0, 0]);
  const weights = bones.flatMap(() => [1, 0, 0, 0]);
  const arrays = [
    call('PoolVector3Array', positions),
    call('PoolVector3Array', normals),
    'null', // tangents
    'null', // colours
    call('PoolVector2Array', uvs),
    'null', // second UVs
    call('PoolIntArray', joints),
    call('PoolRealArray', weights),
    call('PoolIntArray', clockwise),
  ];
  return dictionary(
    Object.entries({ primitive: TRIANGLES, material, arrays: list(arrays), morph_arrays: list([]) }),
  );
}
