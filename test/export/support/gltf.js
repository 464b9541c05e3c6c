// The Khronos validator and three.js, as judges of a glb.
import { validateBytes } from 'gltf-validator';
import { AnimationMixer, Box3, LoopOnce, Texture, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { expect } from 'vitest';
import { exported } from './models.js';

const WARNING = 1;

/** The validator's errors and warnings. */
export async function complaints(bytes) {
  const { issues } = await validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
  return issues.messages.filter(({ severity }) => severity <= WARNING);
}

/** Exports a model, insists that the file is valid, and opens it in three.js. */
export async function playGlb(source, options) {
  const { bytes } = (await exported('glb', source, options)).files[0];
  expect(await complaints(bytes)).toEqual([]);
  return openGlb(bytes);
}

export async function openGlb(bytes) {
  // Node cannot decode images, and nothing is drawn here.
  const loader = new GLTFLoader().register(() => ({ name: 'blank', loadTexture: async () => new Texture() }));
  const { scene, animations, parser } = await loader.parseAsync(new Uint8Array(bytes).buffer, '');
  const mixer = new AnimationMixer(scene);
  const nodes = [];
  scene.traverse((node) => nodes.push(node));
  scene.updateMatrixWorld(true);

  const player = {
    json: parser.json,
    animations,
    size: bytes.length,
    /** The node whose `extras` hold these values. */
    find: (extras) =>
      nodes.find(({ userData }) => Object.entries(extras).every(([key, value]) => userData[key] === value)),
    bone: (bone, geometry) => player.find(geometry ? { bone, geometry } : { bone }),
    /** Where a point in a bone's own space is. */
    at: (bone, point = [0, 0, 0]) =>
      player
        .bone(bone)
        .localToWorld(new Vector3(...point))
        .toArray(),

    seek(name, time) {
      mixer.stopAllAction();
      const action = mixer.clipAction(animations.find((animation) => animation.name === name));
      action.setLoop(LoopOnce).play().clampWhenFinished = true;
      mixer.update(time);
      scene.updateMatrixWorld(true);
      return player;
    },

    /** Applies a clip's first keys over whatever was there, as Blender does. */
    overlay(name) {
      for (const track of animations.find((animation) => animation.name === name).tracks) {
        const [node, property] = track.name.split('.');
        scene.getObjectByName(node)[property].fromArray(track.values);
      }
      scene.updateMatrixWorld(true);
      return player;
    },

    /** Each skinned triangle that is large enough to see. */
    triangles: () => nodes.filter((node) => node.isSkinnedMesh).flatMap(visibleTriangles),
    /** `bone:material` for all that shows. */
    showing: () => [...new Set(player.triangles().map(({ bone, material }) => `${bone}:${material}`))].sort(),
    /** In model units. */
    bounds(triangles = player.triangles()) {
      const { min, max } = new Box3().setFromPoints(triangles.flatMap(({ corners }) => corners));
      return [min, max].map((corner) => corner.multiplyScalar(16).toArray());
    },
  };
  return player;
}

function visibleTriangles(mesh) {
  const { index, attributes } = mesh.geometry;
  const triangles = [];
  for (let at = 0; at < index.count; at += 3) {
    const vertices = [0, 1, 2].map((corner) => index.getX(at + corner));
    const corners = vertices.map((vertex) =>
      mesh.localToWorld(mesh.getVertexPosition(vertex, new Vector3())),
    );
    const front = corners[1].clone().sub(corners[0]).cross(corners[2].clone().sub(corners[0]));
    if (front.length() < 1e-6) continue;
    const { bone, shows } = mesh.skeleton.bones[attributes.skinIndex.getX(vertices[0])].userData;
    triangles.push({
      corners,
      front: front.normalize(),
      normal: new Vector3().fromBufferAttribute(attributes.normal, vertices[0]),
      uvs: vertices.map((vertex) => [attributes.uv.getX(vertex), attributes.uv.getY(vertex)]),
      bone: bone ?? shows,
      material: mesh.material.name,
    });
  }
  return triangles;
}
