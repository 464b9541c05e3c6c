import { anyCase, UniqueNames } from '../../../util/unique-names.js';
import { add } from '../../../util/vectors.js';
import { ONE, ZERO } from '../../definitions/reader.js';
import { asObject } from '../../json/parse.js';
import type { Bone, Cube, Geometry, Locator, TextureMesh, Vector3 } from '../../model.js';
import { readCube } from './cubes.js';
import { MeshBuilder } from './meshes.js';
import { listNodes, type OutlinerNode } from './outliner.js';
import { SINCE, textOf, toAngles, toPoint, type Project } from './project.js';
import type { Textures } from './textures.js';

interface BoneDraft extends Bone {
  readonly cubes: Cube[];
  readonly textureMeshes: TextureMesh[];
  readonly locators: Locator[];
  polyMesh?: MeshBuilder;
}

/** The nodes that can be animated. */
const BONE_TYPES = new Set(['group', 'armature_bone', 'null_object']);
/** The editor's aids, which have no surface. `camera` is a plugin's. */
const AID_TYPES = new Set(['armature', 'bounding_box', 'camera']);
/** Holds what no group does. Blockbench's own exporters call it so. */
const ROOT_NAME = 'bb_main';

/** The geometry of a project, and the way from its animators to its bones. */
export class Skeleton {
  readonly geometry: Geometry;
  private readonly bones: BoneDraft[] = [];
  private readonly indices = new Map<OutlinerNode | undefined, number>();
  private readonly byUuid = new Map<unknown, Bone>();
  private readonly byName = new Map<string, Bone>();
  private readonly boneNames = new UniqueNames(anyCase);
  private readonly locatorNames = new UniqueNames(anyCase);
  private root?: BoneDraft;

  constructor(
    private readonly project: Project,
    private readonly textures: Textures,
  ) {
    const nodes = listNodes(project);
    const names = this.nameBones(nodes);
    for (const node of nodes) {
      const name = names.get(node);
      this.indices.set(
        node,
        name === undefined ? (this.indices.get(node.parent) ?? -1) : this.addBone(node, name),
      );
    }
    for (const node of nodes) if (node.type !== 'group' && node.json.export !== false) this.addElement(node);

    const { json, place, uvSize } = project;
    const id = textOf(json.model_identifier) ?? textOf(json.geometry_name) ?? 'unknown';
    this.geometry = {
      id: `geometry.${id.replace(/^geometry\./, '')}`,
      place,
      textureSize: uvSize,
      bones: this.bones,
    };
  }

  /** An animator is keyed by its node's uuid or name, and repeats the name. */
  boneOf(key: string, name: string | undefined): Bone | undefined {
    return (
      this.byUuid.get(key) ?? this.byName.get(key.toLowerCase()) ?? this.byName.get(name?.toLowerCase() ?? '')
    );
  }

  /** The first of each name keeps it, and groups come first. Repeats take what is left. */
  private nameBones(nodes: readonly OutlinerNode[]): Map<OutlinerNode, string> {
    const groups = nodes.filter(({ type }) => type === 'group');
    const others = nodes.filter(({ type }) => type !== 'group' && BONE_TYPES.has(type));
    const names = new Map<OutlinerNode, string>();
    for (const takesSuffix of [false, true]) {
      for (const node of [...groups, ...others]) {
        if (!names.has(node) && (takesSuffix || !this.boneNames.has(nameOf(node))))
          names.set(node, this.boneNames.claim(nameOf(node)));
      }
    }
    return names;
  }

  private addBone(node: OutlinerNode, name: string): number {
    const { type, json } = node;
    const parent = this.indices.get(node.parent) ?? -1;
    let pivot = type === 'null_object' ? this.positionOf(node) : toPoint(this.vector(node, 'origin'));
    if (node.parent?.type === 'armature_bone') pivot = add(this.bones[parent].pivot, pivot);
    let rotation = type === 'null_object' ? ZERO : toAngles(this.vector(node, 'rotation'));
    if (this.project.version < SINCE.groupsTurnAsNow) rotation = [rotation[0], rotation[1], 0 - rotation[2]];

    const bone = emptyBone(name, parent, pivot, rotation);
    if (!this.byUuid.has(json.uuid)) this.byUuid.set(json.uuid, bone);
    const written = nameOf(node).toLowerCase();
    if (!this.byName.has(written) || written === name.toLowerCase()) this.byName.set(written, bone);
    return this.bones.push(bone) - 1;
  }

  private addElement(node: OutlinerNode): void {
    const { project, textures } = this;
    const { type, json } = node;
    if (type === 'locator' || type === 'null_object') return this.addLocator(node);
    if (type === 'armature_bone') {
      if (Object.keys(asObject(json.vertex_weights)).length > 0)
        this.warn(node, 'has vertex weights, which are not baked; the bone moves, but bends no mesh');
    } else if (json.visibility === false || AID_TYPES.has(type)) return;
    else if (type === 'mesh')
      (this.holderOf(node).polyMesh ??= new MeshBuilder()).add(project, textures, node);
    else if (type === 'texture_mesh') this.addTextureMesh(node);
    else if (type === 'cube' || (json.from && json.to))
      this.holderOf(node).cubes.push(readCube(project, textures, node));
    else if (type !== 'spline' || json.render_mode !== 'path')
      this.warn(node, 'is not baked, and is left out of the model');
  }

  private addLocator(node: OutlinerNode): void {
    const { type, json } = node;
    const bone = this.holderOf(node);
    if (type === 'null_object') {
      bone.locators.push({
        name: this.locatorNames.claim(`_null_${nameOf(node)}`),
        offset: bone.pivot,
        rotation: ZERO,
      });
      if (textOf(json.ik_target))
        this.warn(
          node,
          "is the goal of an IK chain, which is not solved; the chain's bones follow their own keys",
        );
      return;
    }
    bone.locators.push({
      name: this.locatorNames.claim(nameOf(node)),
      offset: this.positionOf(node),
      rotation: toAngles(this.vector(node, 'rotation')),
      ...(json.ignore_inherited_scale === true && { ignoreInheritedScale: true }),
    });
  }

  private addTextureMesh(node: OutlinerNode): void {
    const { pivot, textureMeshes } = this.holderOf(node);
    const origin = toPoint(this.vector(node, 'origin'));
    const localPivot = this.vector(node, 'local_pivot');
    textureMeshes.push({
      ...this.textures.stencilOf(node),
      position: [origin[0] - pivot[0], pivot[1] - origin[1], origin[2] - pivot[2]],
      localPivot: [localPivot[0], localPivot[1], 0 - localPivot[2]],
      rotation: toAngles(this.vector(node, 'rotation')),
      scale: this.vector(node, 'scale', ONE),
    });
  }

  private holderOf(node: OutlinerNode): BoneDraft {
    const index = this.indices.get(node) ?? -1;
    if (index >= 0 && !this.project.traits.isJavaBlock) return this.bones[index];
    if (!this.root) this.bones.push((this.root = emptyBone(this.boneNames.claim(ROOT_NAME), -1, ZERO, ZERO)));
    return this.root;
  }

  private positionOf(node: OutlinerNode): Vector3 {
    return toPoint(this.vector(node, node.json.position === undefined ? 'from' : 'position'));
  }

  private vector({ json, place }: OutlinerNode, key: string, fallback = ZERO): Vector3 {
    return this.project.reader.vector(json[key], place, key) ?? fallback;
  }

  private warn(node: OutlinerNode, fault: string): void {
    const message = `the ${node.type.replaceAll('_', ' ')} "${nameOf(node)}" ${fault}`;
    this.project.reader.warn('unsupported-feature', message, node.place);
  }
}

const nameOf = ({ json, type }: OutlinerNode): string => textOf(json.name) ?? type;

function emptyBone(name: string, parent: number, pivot: Vector3, rotation: Vector3): BoneDraft {
  return {
    name,
    parent,
    pivot,
    rotation,
    bindPoseRotation: ZERO,
    neverRender: false,
    cubes: [],
    textureMeshes: [],
    locators: [],
  };
}
