import type { Flags, Vector3 } from '../../runtime/tables.js';
import { ALWAYS } from '../../util/frame-flags.js';
import { groupBy } from '../../util/lists.js';
import { VANISHED } from '../keys/curve.js';
import type { UniqueNames } from '../../util/unique-names.js';
import { shownIn, type Part } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import { HALF_TURN, IN_PLACE, type Placement } from '../space.js';
import type { GltfDocument, GltfNode } from './document.js';
import { nodeNames } from './node-names.js';

export const SHOWN: Vector3 = [1, 1, 1];
export const HIDDEN: Vector3 = [VANISHED, VANISHED, VANISHED];

/**
 * Core glTF can hide a thing only by shrinking it, which would take a bone's children along. So the cubes of
 * a part that comes and goes follow a switch: a childless joint of their own, beneath their bone.
 */
export interface Switch {
  readonly node: number;
  /** By the index of each clip that shows it. */
  readonly shown: ReadonlyMap<number, Flags>;
}

/**
 * A clip need not key what lies in a group that it hides. Without groups, a file whose every clip has a
 * texture or a geometry of its own would grow with the square of their number.
 */
export interface Group<Member> extends Switch {
  readonly members: readonly (Member | Group<Member>)[];
}

/** The most switches or rigs beneath one node. */
const GROUP_SIZE = 16;

/** As a switch, it is the rig's root, which also carries the half turn and the whole model's scale. */
export interface RigNodes extends Switch {
  /** An index into the scene's rigs. */
  readonly rig: number;
  readonly bones: readonly number[];
  readonly switches: readonly (Switch | Group<Switch>)[];
  /** For the parts that come and go: their switch on each bone. */
  readonly partSwitches: ReadonlyMap<Part, ReadonlyMap<number, number>>;
}

/** One tree of joints for all of a scene's rigs, which editors take as one armature. */
export class Armature {
  readonly names: UniqueNames;
  /** The node that holds the joints, and is none itself. It never moves. */
  readonly root: number;
  /** Each joint's node, with its place in the model at rest. */
  readonly joints = new Map<number, Placement>();
  readonly rigs: RigNodes[] = [];
  /** The same rigs, as the root holds them. */
  readonly groupedRigs: readonly (RigNodes | Group<RigNodes>)[];
  private readonly mainNames: readonly string[];

  constructor(
    private readonly document: GltfDocument,
    private readonly scene: Scene,
  ) {
    const { main, others } = nodeNames(scene.rigs[0].joints.map((joint) => joint.name));
    this.mainNames = main;
    this.names = others;
    // Blender adds this name to that of every action, so it is short.
    this.root = document.addNode({ name: others.claim(scene.id.slice(scene.id.indexOf(':') + 1)) });

    const drawn = scene.rigs.map(() => new Map<number, Flags>());
    scene.animations.forEach(({ rigs }, clip) =>
      rigs.forEach((keys, rig) => keys && drawn[rig].set(clip, ALWAYS)),
    );
    const rigs = drawn.map((shown, rig) => ({ shown, rig }));
    this.groupedRigs = this.grouped(rigs, this.root, ({ shown, rig }, parent) =>
      this.addRig(rig, shown, parent),
    );
  }

  private addRig(rig: number, shown: Switch['shown'], parent: number): RigNodes {
    const { document, names } = this;
    const { rigs, restAnimation, restScale } = this.scene;
    const { geometry, joints, boneCount, parts } = rigs[rig];
    const prefix = rig === 0 ? '' : `${geometry.replace(/^geometry\./, '').replaceAll('.', '_')}-`;
    const scale = shown.has(restAnimation) ? restScale : HIDDEN;
    const root = this.addJoint(
      placedNode(names.claim(geometry), HALF_TURN, { geometry }, scale),
      parent,
      HALF_TURN,
    );

    const bones: number[] = [];
    joints.forEach(({ name, parent, local, world, locators }, index) => {
      const nodeName = rig === 0 ? this.mainNames[index] : names.claim(prefix + name);
      const node = placedNode(nodeName, local, index < boneCount ? { geometry, bone: name } : { geometry });
      bones.push(this.addJoint(node, parent < 0 ? root : bones[parent], world));
      for (const { name, local } of locators)
        document.addNode(
          placedNode(names.claim(prefix + name), local, { geometry, locator: name }),
          bones[index],
        );
    });

    const switched = parts.filter(
      (part) => part.shown.size < shown.size || [...part.shown.values()].some((flags) => flags !== ALWAYS),
    );
    const partSwitches = new Map(switched.map((part) => [part, new Map<number, number>()]));
    const wanted = switched.flatMap((part) =>
      bonesOf(part).map((bone) => ({ shown: part.shown, part, bone })),
    );
    const switches = [...groupBy(wanted, ({ bone }) => bone)].flatMap(([bone, onBone]) =>
      this.grouped(onBone, bones[bone], ({ shown, part }, parent) => {
        const name = names.claim(`${document.nodes[bones[bone]].name}-shown`);
        const node = this.addSwitch(name, shown, { geometry, shows: joints[bone].name }, parent);
        partSwitches.get(part)!.set(bone, node);
        return { node, shown };
      }),
    );
    return (this.rigs[rig] = { node: root, shown, rig, bones, switches, partSwitches });
  }

  /** Adds a node for each item beneath `parent`, with groups between them where they are many. */
  private grouped<Item extends Pick<Switch, 'shown'>, Member>(
    items: readonly Item[],
    parent: number,
    add: (item: Item, parent: number) => Member,
  ): (Member | Group<Member>)[] {
    if (items.length <= GROUP_SIZE) return items.map((item) => add(item, parent));
    // A clip keys one node's children on each level, which are fewest where the levels are equally wide.
    let levels = 2;
    while (GROUP_SIZE ** levels < items.length) levels++;
    let width = 2;
    while (width ** levels < items.length) width++;
    const size = Math.ceil(items.length / width);
    return Array.from({ length: Math.ceil(items.length / size) }, (_, group) => {
      const inside = items.slice(group * size, (group + 1) * size);
      const shown = new Map<number, Flags>();
      for (const item of inside) for (const clip of item.shown.keys()) shown.set(clip, ALWAYS);
      const name = this.names.claim(`${this.document.nodes[parent].name}-group`);
      const node = this.addSwitch(name, shown, { group: true }, parent);
      return { node, shown, members: this.grouped(inside, node, add) };
    });
  }

  private addSwitch(name: string, shown: Switch['shown'], extras: object, parent: number): number {
    const scale = shownIn({ shown }, this.scene.restAnimation)[0] ? SHOWN : HIDDEN;
    return this.addJoint(
      placedNode(name, IN_PLACE, extras, scale),
      parent,
      this.joints.get(parent) ?? IN_PLACE,
    );
  }

  private addJoint(node: GltfNode, parent: number, world: Placement): number {
    const index = this.document.addNode(node, parent);
    this.joints.set(index, world);
    return index;
  }
}

function bonesOf({ surfaces }: Part): number[] {
  const bones = new Set<number>();
  for (const surface of surfaces) surface.bones.forEach((bone) => bones.add(bone));
  return [...bones];
}

/** What has glTF's default is left out. */
function placedNode(
  name: string,
  { translation, rotation }: Placement,
  extras: object,
  scale = SHOWN,
): GltfNode {
  const unless = (values: readonly number[], usual: readonly number[]): number[] | undefined =>
    values.every((value, at) => value === usual[at]) ? undefined : values.map(shortened);
  return {
    name,
    translation: unless(translation, IN_PLACE.translation),
    rotation: unless(rotation, IN_PLACE.rotation),
    scale: unless(scale, SHOWN),
    extras,
  };
}

/** Nine places are more than a player's 32 bits hold of a metre or a turn. */
const shortened = (value: number): number => Math.round(value * 1e9) / 1e9;
