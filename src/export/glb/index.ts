import { Document, Logger, WebIO } from '@gltf-transform/core';
import type { Exporter } from '../exporter.js';
import { buildScene } from '../scene/scene.js';
import { Accessors } from './accessors.js';
import { addAnimations } from './animations.js';
import { RigWriter } from './rigs.js';

/** One binary glTF file: a skinned model with its textures, and an animation for each clip. */
export const exportGlb: Exporter = async (source, options) => {
  const scene = await buildScene(source, options);
  const silent = new Logger(Logger.Verbosity.SILENT);
  const document = new Document().setLogger(silent);
  document.getRoot().getAsset().generator = 'bonebake';

  const accessors = new Accessors(document);
  addAnimations(document, accessors, scene, new RigWriter(document, accessors, scene).write());

  const bytes = await new WebIO().setLogger(silent).writeBinary(document);
  return { files: [{ path: `${options.stem}.glb`, bytes }], diagnostics: scene.diagnostics };
};
