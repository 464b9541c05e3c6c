import type { Exporter, ExportOptions } from '../exporter.js';
import { sceneAnimationsOf } from '../scene/animations.js';
import { buildScene, type Scene } from '../scene/scene.js';
import { AnimationWriter } from './animations.js';
import { GltfDocument } from './document.js';
import { MaterialWriter } from './materials.js';
import { addSkinnedMeshes } from './meshes.js';
import { Armature } from './nodes.js';

/** One binary glTF file: a skinned model with its textures, and an animation for each clip. */
export const exportGlb: Exporter = async (source, options) => {
  const scene = await buildScene(source, options, 'gltf');
  const { bytes, mayHaveGrown } = writeGlb(scene, options);
  // A tolerance must never make a file larger.
  const exact =
    mayHaveGrown &&
    writeGlb({ ...scene, animations: sceneAnimationsOf(source, scene.rigs, 'gltf') }, options).bytes;
  return {
    files: [{ path: `${options.stem}.glb`, bytes: exact && exact.length <= bytes.length ? exact : bytes }],
    diagnostics: scene.diagnostics,
  };
};

function writeGlb(scene: Scene, options: ExportOptions): { bytes: Uint8Array; mayHaveGrown: boolean } {
  const document = new GltfDocument();
  // A scene without nodes is an error, and a file without a scene is not.
  if (scene.rigs.length === 0) return { bytes: document.toGlb(), mayHaveGrown: false };
  const armature = new Armature(document, scene);
  const meshes = addSkinnedMeshes(document, scene, armature, new MaterialWriter(document));
  document.root.scene = document.add('scenes', {
    name: armature.names.claim(scene.id),
    nodes: [armature.root, ...meshes],
    extras: { entity: scene.id },
  });
  const animations = new AnimationWriter(document, scene, armature);
  animations.write(options.loopSuffix);
  return { bytes: document.toGlb(), mayHaveGrown: animations.mayHaveGrown };
}
