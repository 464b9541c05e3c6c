import type { Exporter } from '../exporter.js';
import { buildScene } from '../scene/scene.js';
import { AnimationWriter } from './animations.js';
import { GltfDocument } from './document.js';
import { MaterialWriter } from './materials.js';
import { addSkinnedMeshes } from './meshes.js';
import { Armature } from './nodes.js';

/** One binary glTF file: a skinned model with its textures, and an animation for each clip. */
export const exportGlb: Exporter = async (source, options) => {
  const scene = await buildScene(source, options, 'gltf');
  const document = new GltfDocument();
  // A scene without nodes is an error, and a file without a scene is not.
  if (scene.rigs.length > 0) {
    const armature = new Armature(document, scene);
    const meshes = addSkinnedMeshes(document, scene, armature, new MaterialWriter(document));
    document.root.scene = document.add('scenes', {
      name: armature.names.claim(scene.id),
      nodes: [armature.root, ...meshes],
      extras: { entity: scene.id },
    });
    new AnimationWriter(document, scene, armature).write(options.loopSuffix);
  }
  return {
    files: [{ path: `${options.stem}.glb`, bytes: document.toGlb() }],
    diagnostics: scene.diagnostics,
  };
};
