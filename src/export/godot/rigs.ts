import type { Vector3 } from '../../runtime/tables.js';
import type { Material } from '../material/library.js';
import type { Surface } from '../mesh/surface.js';
import { UniqueNames } from '../../util/unique-names.js';
import type { Joint } from '../scene/joints.js';
import { shownIn } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import { invert } from '../space.js';
import { boneName, nodeName } from './names.js';
import { nodePath, quoted, type Properties, type Property, type SceneText } from './text.js';

/** What differs in a rig between Godot's versions. */
export interface RigForm {
  readonly types: Readonly<Record<'skeleton' | 'mesh' | 'attachment' | 'marker', string>>;
  /** A skeleton node's half turn and size. */
  placement(text: SceneText, scale: Vector3): Properties;
  /** What a bone has besides its name, parent and rest. */
  bone(joint: Joint): Properties;
  mesh(surfaces: readonly Surface[], materials: ReadonlyMap<Material, string>): Properties;
}

/** Where a rig's nodes are, from the scene's root. */
export interface RigPaths {
  readonly skeleton: string;
  /** By joint index. */
  readonly bones: readonly string[];
  /** A mesh instance for each part. */
  readonly parts: readonly string[];
}

/** Each geometry has a skeleton of its own, so the bones of all of them keep their names. */
export function addRigs(
  text: SceneText,
  form: RigForm,
  scene: Scene,
  materials: ReadonlyMap<Material, string>,
): RigPaths[] {
  return scene.rigs.map(({ geometry, joints, parts }, rig) => {
    const skeleton = rig === 0 ? 'Skeleton' : `Skeleton${rig + 1}`;
    const bones = new UniqueNames().claimAll(
      joints.map((joint) => joint.name),
      boneName,
    );
    text.node(skeleton, form.types.skeleton, '.', [
      ...form.placement(text, scene.restScale),
      ...joints.flatMap((joint, index): Property[] => [
        [`bones/${index}/name`, quoted(bones[index])],
        [`bones/${index}/parent`, joint.parent],
        [`bones/${index}/rest`, text.transform(joint.local)],
        [`bones/${index}/enabled`, true],
        ...form.bone(joint).map(([name, value]): Property => [`bones/${index}/${name}`, value]),
      ]),
      ...text.syntax.metadata({ geometry: quoted(geometry) }),
    ]);

    const skin = parts.length > 0 ? addSkin(text, joints) : undefined;
    const meshes = parts.map((part, index) => {
      const name = index === 0 ? 'Mesh' : `Mesh_${index + 1}`;
      const mesh = text.resource('ArrayMesh', form.mesh(part.surfaces, materials));
      const visible = shownIn(part, scene.restAnimation)[0] === 1;
      text.node(
        name,
        form.types.mesh,
        skeleton,
        Object.entries({ visible, mesh, skin, skeleton: nodePath('..') }),
      );
      return `${skeleton}/${name}`;
    });

    const attachments = new UniqueNames();
    joints.forEach((joint, index) => {
      if (joint.locators.length === 0) return;
      const name = attachments.claim(nodeName(`${bones[index]}-locators`));
      text.node(name, form.types.attachment, skeleton, [['bone_name', quoted(bones[index])]]);
      addLocators(text, form, joint, `${skeleton}/${name}`);
    });
    return { skeleton, bones: bones.map((bone) => `${skeleton}:${bone}`), parts: meshes };
  });
}

/** Godot's front faces are clockwise. */
export function clockwise(indices: ArrayLike<number>): Uint32Array {
  const turned = new Uint32Array(indices);
  for (let at = 0; at < turned.length; at += 3) {
    turned[at + 1] = indices[at + 2];
    turned[at + 2] = indices[at + 1];
  }
  return turned;
}

function addSkin(text: SceneText, joints: readonly Joint[]): string {
  return text.resource('Skin', [
    ['bind_count', joints.length],
    ...joints.flatMap(({ world }, index): Property[] => [
      [`bind/${index}/bone`, index],
      [`bind/${index}/pose`, text.transform(invert(world))],
    ]),
  ]);
}

/** An attachment's own transform is its bone's, so each locator is a child that holds the offset. */
function addLocators(text: SceneText, form: RigForm, { locators }: Joint, attachment: string): void {
  const names = new UniqueNames().claimAll(
    locators.map((locator) => locator.name),
    nodeName,
  );
  locators.forEach(({ local }, index) => {
    text.node(names[index], form.types.marker, attachment, [['transform', text.transform(local)]]);
  });
}
