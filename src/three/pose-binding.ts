/**
 * Draws a cache's poses with a glb's own skinned meshes. A pose has no coats, but it knows the clip and the frame
 * that it was sampled from, and that clip's keys in the glb say which parts show there.
 */
import { Matrix3, SkinnedMesh, Vector3, type KeyframeTrack, type Matrix4, type Object3D } from 'three';
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js';
import { MATRIX_SIZE } from '../runtime/matrices.js';
import type { SampledPose } from '../runtime/sampled-pose.js';
import type { Clip } from '../runtime/tables.js';
import type { Batches, Binding } from './batches.js';
import { floatsOf, withBoxes, type Surface } from './surface.js';

/** A switch's scale is 1 or next to nothing. */
const SHOWN_SCALE = 0.5;

/** A surface whose bones all come and go together. */
interface Part {
  readonly surface: Surface;
  /** The switch that one of its bones follows, and the groups that hold that. It shows if they all do. */
  readonly switches: readonly Object3D[];
}

/** A model's parts by geometry, and the keys that switch them. */
export class ClipParts {
  private readonly meshes: SkinnedMesh[] = [];
  /** Each geometry's bones, in the skeleton's order. */
  private readonly skeletons = new Map<string, Object3D[]>();
  private readonly parts = new Map<string, Part[]>();
  private readonly tracks = new WeakMap<Clip, Map<string, KeyframeTrack>>();

  constructor(private readonly gltf: GLTF) {
    const nodes: Object3D[] = [];
    gltf.scene?.traverse((node) => {
      if (node instanceof SkinnedMesh) this.meshes.push(node);
      else if (node.userData.geometry !== undefined) nodes.push(node);
    });
    for (const node of nodes) {
      const { geometry, bone } = node.userData;
      if (!this.skeletons.has(geometry)) this.skeletons.set(geometry, []);
      if (bone !== undefined) this.skeletons.get(geometry)!.push(node);
    }
  }

  /** Throws for a pose of another model. */
  partsOf({ geometry, bones }: SampledPose): readonly Part[] {
    const joints = this.skeletons.get(geometry) ?? [];
    const indices = new Map(bones.map(({ name }, index) => [name, index]));
    if (joints.length !== bones.length || joints.some(({ userData }) => !indices.has(userData.bone))) {
      throw new Error(
        `The model has no geometry ${geometry} with this pose's bones. Bake both at once: --format cache,glb`,
      );
    }
    if (!this.parts.has(geometry)) {
      const own = this.meshes.filter((mesh) => jointOf(mesh, 0).userData.geometry === geometry);
      this.parts.set(
        geometry,
        own.map((mesh) => partOf(mesh, indices)),
      );
    }
    return this.parts.get(geometry)!;
  }

  /** Those that a pose has asked for. */
  surfaces(): Surface[] {
    return [...this.parts.values()].flat().map(({ surface }) => surface);
  }

  /** A pose that was never sampled, or whose clip the model lacks, shows what the model shows at rest. */
  shows({ switches }: Part, { clip, frame }: SampledPose): boolean {
    for (let index = 0; index < switches.length; index++) {
      const track = clip && this.tracksOf(clip).get(switches[index].name);
      if (!track && switches[index].scale.x < SHOWN_SCALE) return false;
      if (!track) continue;
      const time = (clip.duration * frame) / (clip.frameCount - 1 || 1);
      let key = 0;
      while (key + 1 < track.times.length && track.times[key + 1] <= time) key++;
      if (track.values[3 * key] < SHOWN_SCALE) return false;
    }
    return true;
  }

  /** The clip's scale tracks, by the name of their node. */
  private tracksOf(clip: Clip): Map<string, KeyframeTrack> {
    let tracks = this.tracks.get(clip);
    if (!tracks) {
      const stored: { name: string; extras: { clip?: string } }[] = this.gltf.parser.json.animations ?? [];
      const index = stored.findIndex(({ name, extras }) => (extras.clip ?? name) === clip.name);
      const all = this.gltf.animations[index]?.tracks ?? [];
      const scales = all.filter(({ name }) => name.endsWith('.scale'));
      tracks = new Map(scales.map((track) => [track.name.slice(0, -'.scale'.length), track]));
      this.tracks.set(clip, tracks);
    }
    return tracks;
  }
}

function jointOf({ geometry, skeleton }: SkinnedMesh, vertex: number): Object3D {
  return skeleton.bones[geometry.attributes.skinIndex.getX(vertex)];
}

/** Takes a mesh's vertices from the rest pose into their bones' own frames. */
function partOf(mesh: SkinnedMesh, boneIndices: ReadonlyMap<string, number>): Part {
  const { attributes, index } = mesh.geometry;
  const positions = floatsOf(attributes.position);
  const normals = floatsOf(attributes.normal);
  const [vector, turn] = [new Vector3(), new Matrix3()];
  const bones = Float32Array.from({ length: attributes.position.count }, (_, vertex) => {
    const unposed = mesh.skeleton.boneInverses[attributes.skinIndex.getX(vertex)];
    vector
      .fromArray(positions, 3 * vertex)
      .applyMatrix4(unposed)
      .toArray(positions, 3 * vertex);
    vector
      .fromArray(normals, 3 * vertex)
      .applyMatrix3(turn.setFromMatrix4(unposed))
      .toArray(normals, 3 * vertex);
    const { bone, shows } = jointOf(mesh, vertex).userData;
    return boneIndices.get(bone ?? shows)!;
  });

  const joint = jointOf(mesh, 0);
  const switches: Object3D[] = [];
  for (let node = joint; node.userData.bone === undefined; node = node.parent!) switches.push(node);
  const { geometry } = joint.userData;
  const indices = new Uint32Array(index!.array);
  const shape = withBoxes({ geometry, positions, normals, uvs: floatsOf(attributes.uv), bones, indices });
  return { surface: { shape, material: [mesh.material].flat()[0] }, switches };
}

export class PoseBinding implements Binding {
  private readonly poses: readonly {
    pose: SampledPose;
    parts: readonly Part[];
    firstMatrix: number;
    visible: Uint8Array;
  }[];

  constructor(
    private readonly model: ClipParts,
    poses: readonly SampledPose[],
  ) {
    this.poses = poses.map((pose) => ({
      pose,
      parts: model.partsOf(pose),
      firstMatrix: 0,
      visible: pose.visible,
    }));
  }

  draw(batches: Batches, owner: Object3D, placement: Matrix4): void {
    const { poseMatrices } = batches;
    for (let index = 0; index < this.poses.length; index++) {
      const instance = this.poses[index];
      const { pose, parts } = instance;
      if (!pose.visible.includes(1)) continue;
      const matrices = pose.computeMatrices();
      const start = poseMatrices.append(matrices.length);
      poseMatrices.floats.set(matrices, start);
      instance.firstMatrix = start / MATRIX_SIZE;
      for (let at = 0; at < parts.length; at++) {
        if (!this.model.shows(parts[at], pose)) continue;
        batches.batchOf(parts[at].surface, poseMatrices).addInstance(owner, placement, instance);
      }
    }
  }
}
