import {
  AdditiveBlending,
  AnimationMixer,
  ShaderChunk,
  SkinnedMesh,
  Texture,
  Vector3,
  type AnimationAction,
  type AnimationClip,
  type Box3,
  type Material,
  type Object3D,
  type Raycaster,
} from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

/** A glb hides a part by shrinking it. A joint below this scale counts as hidden. */
const HIDDEN_SCALE = 0.002;
/** Key times are f32, so a step on a frame may lie a hair after that frame's own time. */
const KEY_SLACK_SECONDS = 1e-4;
/** Bounds look at no more vertices of a mesh than this. */
const BOUNDS_VERTICES = 4000;

// With antialiasing, a pixel on a face's edge would otherwise take its colour from the next face in the atlas.
for (const chunk of ['uv_pars_vertex', 'uv_pars_fragment'] as const) {
  ShaderChunk[chunk] = ShaderChunk[chunk].replaceAll('varying vec2', 'centroid varying vec2');
}

/** An exported glb, played as any three.js program would play it. */
export class Model {
  private readonly mixer: AnimationMixer;
  private readonly meshes: SkinnedMesh[] = [];
  private action?: AnimationAction;

  static async parse(glb: ArrayBuffer): Promise<Model> {
    const { scene, animations } = await new GLTFLoader().parseAsync(glb, '');
    return new Model(scene, animations);
  }

  private constructor(
    readonly root: Object3D,
    private readonly animations: readonly AnimationClip[],
  ) {
    this.mixer = new AnimationMixer(root);
    root.traverse((node) => node instanceof SkinnedMesh && this.meshes.push(node));
    for (const mesh of this.meshes) {
      const material = mesh.material as Material;
      if (material.userData.additive) material.blending = AdditiveBlending;
      mesh.castShadow = !material.transparent;
      // Culling would go by the rest pose.
      mesh.frustumCulled = false;
    }
  }

  get isEmpty(): boolean {
    return this.meshes.length === 0;
  }

  play(name: string): void {
    this.mixer.stopAllAction();
    const animation = this.animations.find((candidate) => candidate.name === name);
    this.action = animation && this.mixer.clipAction(animation).play();
    if (this.action) this.action.paused = true;
  }

  seek(time: number): void {
    if (this.action) this.action.time = time + KEY_SLACK_SECONDS;
    this.mixer.update(0);
  }

  /** Grows `box` around what is shown in the present pose. */
  enclose(box: Box3): void {
    this.root.updateMatrixWorld(true);
    const point = new Vector3();
    for (const mesh of this.meshes) {
      const joints = mesh.geometry.getAttribute('skinIndex');
      const shown = mesh.skeleton.bones.map((joint) => joint.matrixWorld.getMaxScaleOnAxis() > HIDDEN_SCALE);
      const stride = Math.ceil(joints.count / BOUNDS_VERTICES);
      for (let vertex = 0; vertex < joints.count; vertex += stride) {
        if (shown[joints.getX(vertex)]) box.expandByPoint(mesh.getVertexPosition(vertex, point));
      }
    }
  }

  /** The bone whose cubes the ray meets first, as the exporter's `extras` name it. */
  pick(ray: Raycaster): { geometry: string; name: string } | undefined {
    for (const mesh of this.meshes) mesh.computeBoundingSphere();
    const [hit] = ray.intersectObjects<SkinnedMesh>(this.meshes, false);
    if (!hit?.face) return undefined;
    const joint = hit.object.geometry.getAttribute('skinIndex').getX(hit.face.a);
    const { geometry, bone, shows } = hit.object.skeleton.bones[joint].userData;
    return { geometry, name: bone ?? shows };
  }

  dispose(): void {
    this.root.removeFromParent();
    for (const mesh of this.meshes) {
      const material = mesh.material as Material;
      for (const value of Object.values(material)) if (value instanceof Texture) value.dispose();
      material.dispose();
      mesh.geometry.dispose();
      mesh.skeleton.dispose();
    }
  }
}
