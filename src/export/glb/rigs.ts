import type { Document, Material as GltfMaterial, Node, Primitive } from '@gltf-transform/core';
import type { Vector3 } from '../../runtime/tables.js';
import { ALWAYS } from '../../util/frame-flags.js';
import type { Material } from '../material/library.js';
import type { Surface } from '../mesh/surface.js';
import type { UniqueNames } from '../names.js';
import { VANISHED } from '../scene/animations.js';
import type { Part } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import { axes, HALF_TURN, invert, type Placement } from '../space.js';
import type { Accessors } from './accessors.js';
import { addMaterial } from './materials.js';
import { nodeNames } from './node-names.js';

export const SHOWN: Vector3 = [1, 1, 1];
export const HIDDEN: Vector3 = [VANISHED, VANISHED, VANISHED];

/**
 * Core glTF can hide a thing only by shrinking it, which would take a bone's children along. So the cubes of
 * a part that comes and goes follow a switch: a childless joint of their own, beneath their bone.
 */
export interface Switch {
  readonly node: Node;
  readonly bone: number;
  readonly part: Part;
}

export interface RigNodes {
  /** Carries the whole model's scale, and shrinks the rig in the clips that do not draw its geometry. */
  readonly root: Node;
  readonly bones: readonly Node[];
  readonly switches: readonly Switch[];
}

/** Writes each of a scene's rigs as a tree of nodes and a skinned mesh. */
export class RigWriter {
  private readonly names: UniqueNames;
  private readonly mainNames: readonly string[];
  private readonly materials: ReadonlyMap<Material, GltfMaterial>;

  constructor(
    private readonly document: Document,
    private readonly accessors: Accessors,
    private readonly scene: Scene,
  ) {
    const { main, others } = nodeNames(scene.rigs[0]?.joints.map((joint) => joint.name) ?? []);
    this.mainNames = main;
    this.names = others;
    this.materials = new Map(scene.materials.map((material) => [material, addMaterial(document, material)]));
  }

  write(): RigNodes[] {
    // A scene without nodes is an error, and a file without a scene is not.
    if (this.scene.rigs.length === 0) return [];
    const stage = this.document.createScene(this.names.claim(this.scene.id));
    this.document.getRoot().setDefaultScene(stage.setExtras({ entity: this.scene.id }));
    return this.scene.rigs.map((_, rig) => {
      const nodes = this.addNodes(rig);
      stage.addChild(nodes.root);
      const mesh = this.addSkinnedMesh(rig, nodes);
      if (mesh) stage.addChild(mesh);
      return nodes;
    });
  }

  private addNodes(rig: number): RigNodes {
    const { rigs, animations, restAnimation, restScale } = this.scene;
    const { geometry, joints, parts } = rigs[rig];
    const prefix = rig === 0 ? '' : `${geometry.replace(/^geometry\./, '').replaceAll('.', '_')}-`;
    const root = this.document
      .createNode(this.names.claim(geometry))
      .setRotation([...HALF_TURN.rotation])
      .setScale([...(animations[restAnimation]?.rigs[rig] ? restScale : HIDDEN)])
      .setExtras({ geometry });

    const bones: Node[] = [];
    joints.forEach(({ name, parent, local, locators }, index) => {
      const node = this.placedNode(
        rig === 0 ? this.mainNames[index] : this.names.claim(prefix + name),
        local,
      );
      (parent < 0 ? root : bones[parent]).addChild(node.setExtras({ geometry, bone: name }));
      bones.push(node);
      for (const locator of locators) {
        const marker = this.placedNode(this.names.claim(prefix + locator.name), locator.local);
        node.addChild(marker.setExtras({ geometry, locator: locator.name }));
      }
    });

    const switched = parts.filter(({ shown }) =>
      animations.some((animation, at) => animation.rigs[rig] && shown[at] !== ALWAYS),
    );
    const switches = switched.flatMap((part) =>
      [...new Set(part.surfaces.flatMap((surface) => surface.bones))].map((bone) => {
        const node = this.document
          .createNode(this.names.claim(`${bones[bone].getName()}-shown`))
          .setScale([...(part.shown[restAnimation][0] ? SHOWN : HIDDEN)])
          .setExtras({ geometry, shows: joints[bone].name });
        bones[bone].addChild(node);
        return { node, bone, part };
      }),
    );
    return { root, bones, switches };
  }

  private placedNode(name: string, { translation, rotation }: Placement): Node {
    return this.document
      .createNode(name)
      .setTranslation([...translation])
      .setRotation([...rotation]);
  }

  private addSkinnedMesh(rig: number, { root, bones, switches }: RigNodes): Node | undefined {
    const { joints, parts } = this.scene.rigs[rig];
    if (parts.length === 0) return undefined;

    const skin = this.document.createSkin(root.getName()).setSkeleton(root);
    for (const node of [...bones, ...switches.map(({ node }) => node)]) skin.addJoint(node);
    const unposed = [...joints, ...switches.map(({ bone }) => joints[bone])].map(({ world }) =>
      invert(world),
    );
    skin.setInverseBindMatrices(this.accessors.create('MAT4', new Float32Array(unposed.flatMap(matrixOf))));

    const name = this.names.claim(`${root.getName()}-mesh`);
    const mesh = this.document.createMesh(this.names.claim(`${name}-data`));
    for (const part of parts) {
      const jointOf = joints.map((_, bone) => bone);
      switches.forEach((own, index) => own.part === part && (jointOf[own.bone] = bones.length + index));
      for (const surface of part.surfaces) mesh.addPrimitive(this.primitive(surface, jointOf));
    }
    return this.document.createNode(name).setMesh(mesh).setSkin(skin);
  }

  private primitive(surface: Surface, jointOf: readonly number[]): Primitive {
    const { accessors } = this;
    const count = surface.bones.length;
    const joints = new Uint16Array(4 * count);
    const weights = new Float32Array(4 * count);
    surface.bones.forEach((bone, vertex) => {
      joints[4 * vertex] = jointOf[bone];
      weights[4 * vertex] = 1;
    });
    const indices = count < 0xffff ? new Uint16Array(surface.indices) : new Uint32Array(surface.indices);
    return this.document
      .createPrimitive()
      .setMaterial(this.materials.get(surface.material)!)
      .setIndices(accessors.create('SCALAR', indices))
      .setAttribute('POSITION', accessors.create('VEC3', new Float32Array(surface.positions)))
      .setAttribute('NORMAL', accessors.create('VEC3', new Float32Array(surface.normals)))
      .setAttribute('TEXCOORD_0', accessors.create('VEC2', new Float32Array(surface.uvs)))
      .setAttribute('JOINTS_0', accessors.create('VEC4', joints))
      .setAttribute('WEIGHTS_0', accessors.create('VEC4', weights));
  }
}

function matrixOf(placement: Placement): number[] {
  const [x, y, z] = axes(placement);
  return [...x, 0, ...y, 0, ...z, 0, ...placement.translation, 1];
}
