import type { Exporter } from '../exporter.js';
import { UniqueNames } from '../names.js';
import { buildScene } from '../scene/scene.js';
import { addAnimations, EVENTS_NODE, EVENTS_SCRIPT } from './animations.js';
import { addMaterial } from './materials.js';
import { animationName, nodeName } from './names.js';
import { addRig } from './rigs.js';
import { dictionary, quoted, SceneText } from './text.js';

/** A Godot 3 text scene, with its textures in a folder beside it. */
export const exportGodot: Exporter = async (source, options) => {
  const scene = await buildScene(source, options);
  const text = new SceneText();
  text.node(nodeName(scene.id), 'Spatial', undefined, [
    ['__meta__', dictionary([['entity', quoted(scene.id)]])],
  ]);

  const written = scene.materials.map((material) => addMaterial(text, material, `${options.stem}.textures`));
  const materials = new Map(scene.materials.map((material, index) => [material, written[index].reference]));
  const paths = scene.rigs.map((_, rig) => addRig(text, scene, rig, materials));

  if (scene.animations.some(({ clip }) => clip.events.length > 0)) {
    const script = text.resource('GDScript', [['script/source', quoted(EVENTS_SCRIPT)]]);
    text.node(EVENTS_NODE, 'Node', '.', [['script', script]]);
  }
  const names = new UniqueNames().claimAll(
    scene.animations.map(({ clip }) => clip.name),
    animationName,
  );
  const animations = addAnimations(text, scene, paths);
  text.node(
    'AnimationPlayer',
    'AnimationPlayer',
    '.',
    animations.map((animation, index) => [`anims/${names[index]}`, animation]),
  );

  const file = { path: `${options.stem}.${options.godotExtension}`, bytes: Buffer.from(text.toString()) };
  return { files: [file, ...written.flatMap(({ files }) => files)], diagnostics: scene.diagnostics };
};
