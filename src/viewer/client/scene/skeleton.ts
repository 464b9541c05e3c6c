import {
  AxesHelper,
  BufferAttribute,
  BufferGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Points,
  PointsMaterial,
  Vector3,
  type Box3,
  type Material,
} from 'three';
import type { SampledPose } from '../../../runtime/index.js';
import type { PosedBone, PosedClip } from '../posed-clip.js';

const ON_TOP = { depthTest: false, depthWrite: false, transparent: true };
const LINKS = new LineBasicMaterial({ ...ON_TOP, color: 0x9fe8ff });
const dots = (color: number, size: number) =>
  new PointsMaterial({ ...ON_TOP, color, size, sizeAttenuation: false });
const JOINT_RIMS = dots(0x10141f, 9);
const JOINTS = dots(0x9fe8ff, 5);

/** A name to show beside a point. */
export interface Marker {
  readonly kind: 'bone' | 'locator';
  readonly name: string;
  readonly position: Vector3;
}

/** A clip's bones, drawn from the cache over the model, so that the two can be seen to agree. */
export class Skeleton extends Group {
  readonly bones = new Group();
  private readonly joints: BufferGeometry;
  private readonly axes = new AxesHelper();
  private readonly locators: { pose: SampledPose; name: string }[];
  private readonly scratch = new Float32Array(16);

  constructor(private readonly posed: PosedClip) {
    super();
    const starts = new Map<SampledPose, number>();
    let count = 0;
    for (const pose of posed.poses) {
      starts.set(pose, count);
      count += pose.bones.length;
    }
    const pairs = posed.poses.flatMap((pose) =>
      pose.bones.flatMap(({ parent }, bone) =>
        parent < 0 ? [] : [parent, bone].map((at) => at + starts.get(pose)!),
      ),
    );
    const positions = new BufferAttribute(new Float32Array(count * 3), 3);
    this.joints = new BufferGeometry().setAttribute('position', positions);
    const links = new BufferGeometry().setAttribute('position', positions).setIndex(pairs);
    this.bones.add(
      new LineSegments(links, LINKS),
      new Points(this.joints, JOINT_RIMS),
      new Points(this.joints, JOINTS),
    );

    (this.axes.material as Material).setValues(ON_TOP);
    this.axes.setColors(0xff8585, 0x7bd88f, 0x6cb2ff);
    this.add(this.bones, this.axes);
    [...this.bones.children, this.axes].forEach((part, order) => {
      part.renderOrder = 10 + order;
      part.frustumCulled = false;
    });

    this.locators = posed.poses.flatMap((pose) =>
      pose.bones.flatMap(({ locators = [] }) => locators.map(({ name }) => ({ pose, name }))),
    );
  }

  /** Follows the clip's last `seek`. */
  update(): void {
    const positions = this.joints.getAttribute('position');
    let joint = 0;
    for (const pose of this.posed.poses) {
      const matrices = this.posed.matricesOf(pose);
      for (let at = 12; at < matrices.length; at += 16) {
        positions.setXYZ(joint++, matrices[at], matrices[at + 1], matrices[at + 2]);
      }
    }
    positions.needsUpdate = true;
  }

  enclose(box: Box3): void {
    this.joints.computeBoundingBox();
    box.union(this.joints.boundingBox!);
  }

  /** Puts axes of the given length on a bone, and returns its marker. */
  highlight(bone: PosedBone | undefined, length: number): Marker[] {
    this.axes.visible = bone !== undefined;
    if (!bone) return [];
    const matrix = new Matrix4().fromArray(this.posed.matricesOf(bone.pose), bone.index * 16);
    this.axes.position.setFromMatrixPosition(matrix);
    this.axes.quaternion.setFromRotationMatrix(new Matrix4().extractRotation(matrix));
    // The files' own X runs the other way, and the curves show the files' values.
    this.axes.scale.set(-length, length, length);
    return [{ kind: 'bone', name: bone.name, position: this.axes.position }];
  }

  locatorMarkers(): Marker[] {
    return this.locators.map(({ pose, name }) => ({
      kind: 'locator',
      name,
      position: new Vector3().fromArray(pose.locatorMatrix(name, this.scratch)!, 12),
    }));
  }

  release(): void {
    this.removeFromParent();
    this.axes.dispose();
    for (const part of this.bones.children) (part as Points).geometry.dispose();
  }
}
