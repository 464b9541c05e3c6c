import type { Exporter } from '../../exporter.js';
import { buildScene } from '../../scene/scene.js';
import { addEventsNode, animationNames } from '../animations.js';
import { nodeName } from '../names.js';
import { addRigs } from '../rigs.js';
import { dictionary, quoted, SceneText, type Syntax } from '../text.js';
import { addAnimations } from './animations.js';
import { addMaterial } from './materials.js';
import { RIG_FORM } from './rigs.js';

const SYNTAX: Syntax = {
  format: 2,
  transformType: 'Transform',
  floatsType: 'PoolRealArray',
  id: String,
  metadata: (entries) => [['__meta__', dictionary(Object.entries(entries))]],
};

const EVENTS_SCRIPT = `extends Node

# warning-ignore:unused_signal
signal fired(type, name, locator)
`;

/** A Godot 3 text scene, with its textures in a folder beside it. */
export const exportGodot3: Exporter = async (source, options) => {
  const scene = await buildScene(source, options);
  const text = new SceneText(SYNTAX);
  text.node(nodeName(scene.id), 'Spatial', undefined, SYNTAX.metadata({ entity: quoted(scene.id) }));

  const written = scene.materials.map((material) => addMaterial(text, material, `${options.stem}.textures`));
  const materials = new Map(scene.materials.map((material, index) => [material, written[index].reference]));
  const paths = addRigs(text, RIG_FORM, scene, materials);
  addEventsNode(text, scene, EVENTS_SCRIPT);

  const names = animationNames(scene);
  text.node(
    'AnimationPlayer',
    'AnimationPlayer',
    '.',
    addAnimations(text, scene, paths).map((animation, index) => [`anims/${names[index]}`, animation]),
  );

  const file = { path: `${options.stem}.${options.godotExtension}`, bytes: text.toBytes() };
  return { files: [file, ...written.flatMap(({ files }) => files)], diagnostics: scene.diagnostics };
};
