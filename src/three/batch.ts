import {
  AdditiveBlending,
  Box3,
  BufferAttribute,
  InstancedBufferGeometry,
  Matrix4,
  Mesh,
  MeshDepthMaterial,
  MeshDistanceMaterial,
  Ray,
  RGBADepthPacking,
  Vector3,
  type Intersection,
  type Material,
  type Object3D,
  type Raycaster,
} from 'three';
import type { LiveDraw } from '../live/api.js';
import { MATRIX_SIZE } from '../runtime/matrices.js';
import type { BoneHit } from './api.js';
import { FloatTexture, TEXEL_SIZE } from './float-texture.js';
import { instanced, RECORD } from './shader.js';
import type { Shape, Surface } from './surface.js';

/** What differs between instances, besides where they are. */
export type Instance = Pick<
  LiveDraw,
  'firstMatrix' | 'visible' | 'color' | 'overlayColor' | 'uvOffset' | 'uvScale'
>;

/** A record's colour, overlay and UVs where the draw sets none. */
const PLAIN = Float32Array.of(1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1);

/** All the instances of one surface, in one draw call. They are listed anew for each render. */
export class Batch extends Mesh<InstancedBufferGeometry, Material> {
  private readonly records = new FloatTexture();
  private readonly recordSize: number;
  /** The object that each instance stands for. */
  private readonly owners: Object3D[] = [];
  private readonly takesColor: boolean;
  private readonly addsLight: boolean;

  constructor(
    private readonly surface: Surface,
    readonly matrices: FloatTexture,
  ) {
    super(geometryOf(surface.shape), surface.material.clone());
    const { shape, dyeMask } = surface;
    this.recordSize = RECORD.visible + TEXEL_SIZE * Math.ceil(shape.boxes.length / TEXEL_SIZE);
    this.takesColor = Boolean(this.material.userData.colored || dyeMask);
    this.addsLight = Boolean(this.material.userData.additive);
    if (this.addsLight) this.material.blending = AdditiveBlending;

    const inputs = {
      boneMatrices: matrices,
      instanceRecords: this.records,
      recordTexels: this.recordSize / TEXEL_SIZE,
    };
    instanced(this.material, dyeMask ? { ...inputs, dyeMask } : inputs);
    this.customDepthMaterial = instanced(new MeshDepthMaterial({ depthPacking: RGBADepthPacking }), inputs);
    this.customDistanceMaterial = instanced(new MeshDistanceMaterial(), inputs);
    // The geometry's own bounds say nothing of where the instances are.
    this.frustumCulled = false;
    this.matrixAutoUpdate = false;
  }

  empty(): void {
    this.records.length = this.geometry.instanceCount = 0;
  }

  addInstance(owner: Object3D, placement: Matrix4, instance: Instance): void {
    const { visible, color, overlayColor, uvOffset, uvScale } = instance;
    const at = this.records.append(this.recordSize);
    const { floats } = this.records;
    this.owners[this.geometry.instanceCount++] = owner;

    placement.toArray(floats, at + RECORD.placement);
    floats[at + RECORD.firstMatrix] = instance.firstMatrix;
    for (let part = 0; part < PLAIN.length; part++) floats[at + RECORD.color + part] = PLAIN[part];
    if (color && this.takesColor) {
      // A colour without alpha is how a pack says that there is none.
      if (color[3] > 0) writeColor(color, 3, floats, at + RECORD.color);
      if (this.material.transparent && !this.addsLight) floats[at + RECORD.color + 3] = unit(color[3]);
    }
    if (overlayColor && !this.addsLight) writeColor(overlayColor, 4, floats, at + RECORD.overlay);
    if (uvOffset) floats.set(uvOffset, at + RECORD.uv);
    if (uvScale) floats.set(uvScale, at + RECORD.uv + 2);
    const boneCount = this.surface.shape.boxes.length;
    for (let bone = 0; bone < boneCount; bone++) floats[at + RECORD.visible + bone] = visible[bone];
  }

  /** Has the instances sent to the GPU. The batch takes its parent's settings. */
  finish({ castShadow, receiveShadow, layers }: Object3D): void {
    const count = this.geometry.instanceCount;
    if (this.owners.length > count) this.owners.length = count;
    this.visible = count > 0;
    if (count > 0) this.records.needsUpdate = this.matrices.needsUpdate = true;
    this.castShadow = castShadow && !this.material.transparent;
    this.receiveShadow = receiveShadow;
    this.layers.mask = layers.mask;
  }

  /** Around all that it shows. `Box3.setFromObject` reads this. */
  get boundingBox(): Box3 {
    const [whole, box] = [new Box3(), new Box3()];
    this.forEachBone((bone, matrix) =>
      whole.union(box.copy(this.surface.shape.boxes[bone]).applyMatrix4(matrix)),
    );
    return whole;
  }

  override raycast({ ray, near, far }: Raycaster, hits: Intersection[]): void {
    const { shape } = this.surface;
    const local = new Ray().copy(ray).applyMatrix4(this.matrixWorld.clone().invert());
    const box = new Box3();
    this.forEachBone((bone, matrix, object) => {
      if (!local.intersectsBox(box.copy(shape.boxes[bone]).applyMatrix4(matrix))) return;
      const point = nearestHit(local, shape, bone, matrix)?.applyMatrix4(this.matrixWorld);
      const distance = point?.distanceTo(ray.origin) ?? NaN;
      if (!point || distance < near || distance > far) return;
      const hit: Intersection & BoneHit = { distance, point, object, geometry: shape.geometry, bone };
      hits.push(hit);
    });
  }

  override dispose(): void {
    this.removeFromParent();
    const { geometry, material, customDepthMaterial, customDistanceMaterial, records, matrices } = this;
    // Others may share the matrices. They will be sent again.
    for (const resource of [
      geometry,
      material,
      customDepthMaterial,
      customDistanceMaterial,
      records,
      matrices,
    ]) {
      resource?.dispose();
    }
  }

  /** Visits each bone that shows something, with its matrix in the batch's own frame. */
  private forEachBone(visit: (bone: number, matrix: Matrix4, owner: Object3D) => void): void {
    const { floats } = this.records;
    const [placement, matrix] = [new Matrix4(), new Matrix4()];
    this.owners.forEach((owner, instance) => {
      const at = instance * this.recordSize;
      placement.fromArray(floats, at + RECORD.placement);
      this.surface.shape.boxes.forEach((box, bone) => {
        if (box.isEmpty() || !floats[at + RECORD.visible + bone]) return;
        matrix.fromArray(this.matrices.floats, (floats[at + RECORD.firstMatrix] + bone) * MATRIX_SIZE);
        if (matrix.getMaxScaleOnAxis() > 0) visit(bone, matrix.premultiply(placement), owner);
      });
    });
  }
}

const unit = (value: number): number => (value > 0 ? Math.min(value, 1) : 0);

function writeColor(color: Float32Array, parts: number, out: Float32Array, at: number): void {
  for (let part = 0; part < parts; part++) out[at + part] = unit(color[part]);
}

/** Each batch has attributes of its own, since disposing of a geometry frees theirs. */
function geometryOf({ positions, normals, uvs, bones, indices }: Shape): InstancedBufferGeometry {
  const geometry = new InstancedBufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
    .setAttribute('uv', new BufferAttribute(uvs, 2))
    .setAttribute('bone', new BufferAttribute(bones, 1))
    .setIndex(new BufferAttribute(indices, 1));
  geometry.instanceCount = 0;
  return geometry;
}

function nearestHit(
  ray: Ray,
  { positions, bones, indices }: Shape,
  bone: number,
  matrix: Matrix4,
): Vector3 | undefined {
  const corner = (at: number) => new Vector3().fromArray(positions, 3 * indices[at]).applyMatrix4(matrix);
  let nearest: Vector3 | undefined;
  for (let at = 0; at < indices.length; at += 3) {
    if (bones[indices[at]] !== bone) continue;
    const point = ray.intersectTriangle(corner(at), corner(at + 1), corner(at + 2), false, new Vector3());
    if (point && (!nearest || point.distanceTo(ray.origin) < nearest.distanceTo(ray.origin))) nearest = point;
  }
  return nearest;
}
