import type { Exporter, ExportOptions } from '../exporter.js';
import type { ProgramLayer, ProgramModel } from '../scene/program-layers.js';
import { buildScene, type Scene } from '../scene/scene.js';
import { AnimationWriter } from './animations.js';
import { GltfDocument } from './document.js';
import { MaterialWriter } from './materials.js';
import { addSkinnedMeshes } from './meshes.js';
import { Armature } from './nodes.js';
import { addProgramLayers } from './program.js';

/** One binary glTF file: a skinned model with its textures, and an animation for each clip. */
export const exportGlb: Exporter = async (source, options) => {
  const scene = await buildScene(source, options, 'gltf');
  const program = options.formats?.includes('program') ? await programOf(scene) : undefined;
  const { bytes, mayHaveGrown } = writeGlb(scene, options, program?.layers);
  // A tolerance must never make a file larger.
  const exact =
    mayHaveGrown &&
    writeGlb({ ...scene, animations: scene.exactAnimations() }, options, program?.layers).bytes;
  return {
    files: [{ path: `${options.stem}.glb`, bytes: exact && exact.length <= bytes.length ? exact : bytes }],
    diagnostics: [...new Set([...scene.diagnostics, ...(program?.diagnostics ?? [])])],
  };
};

async function programOf({ source, library }: Scene): Promise<ProgramModel | undefined> {
  const { buildProgramModel } = await import('../scene/program-layers.js');
  return source.origin && buildProgramModel(source, source.origin, library);
}

function writeGlb(
  scene: Scene,
  options: ExportOptions,
  program?: readonly ProgramLayer[],
): { bytes: Uint8Array; mayHaveGrown: boolean } {
  const document = new GltfDocument();
  // A scene without nodes is an error, and a file without a scene is not.
  if (scene.rigs.length === 0) return { bytes: document.toGlb(), mayHaveGrown: false };
  const armature = new Armature(document, scene);
  const materials = new MaterialWriter(document);
  const meshes = addSkinnedMeshes(document, scene, armature, materials);
  if (program) addProgramLayers(document, program, materials);
  document.root.scene = document.add('scenes', {
    name: armature.names.claim(scene.id),
    nodes: [armature.root, ...meshes],
    extras: { entity: scene.id },
  });
  const animations = new AnimationWriter(document, scene, armature);
  animations.write(options.loopSuffix);
  return { bytes: document.toGlb(), mayHaveGrown: animations.mayHaveGrown };
}
