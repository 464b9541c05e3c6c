import type { Exporter } from '../../exporter.js';
import { buildScene } from '../../scene/scene.js';
import { addEventsNode, animationNames } from '../animations.js';
import { nodeName } from '../names.js';
import { addRigs } from '../rigs.js';
import { dictionary, quoted, SceneText, type Syntax } from '../text.js';
import { addAnimations } from './animations.js';
import { addMaterials } from './materials.js';
import { RIG_FORM } from './rigs.js';
import { stateMachinesOf } from './state-machines.js';
import { addAnimationTree } from './tree.js';

const SYNTAX: Syntax = {
  // The first to hold bytes as base64, from Godot 4.3 on.
  format: 4,
  transformType: 'Transform3D',
  floatsType: 'PackedFloat32Array',
  id: (serial) => `"${serial}"`,
  metadata: (entries) => Object.entries(entries).map(([name, value]) => [`metadata/${name}`, value]),
};

const PLAYER_NODE = 'AnimationPlayer';
const EVENTS_SCRIPT = `extends Node

@warning_ignore("unused_signal")
signal fired(type: String, name: String, locator: String)
`;

/** One Godot 4 text scene with its textures inside, so that it loads without the editor's import step. */
export const exportGodot4: Exporter = async (source, options) => {
  const scene = await buildScene(source, options);
  const text = new SceneText(SYNTAX);
  text.node(nodeName(scene.id), 'Node3D', undefined, SYNTAX.metadata({ entity: quoted(scene.id) }));

  const paths = addRigs(text, RIG_FORM, scene, addMaterials(text, scene.materials));
  addEventsNode(text, scene, EVENTS_SCRIPT);

  const names = animationNames(scene);
  const animations = addAnimations(text, scene, paths);
  const library = text.resource('AnimationLibrary', [
    ['_data', dictionary(animations.map((animation, index) => [names[index], animation]))],
  ]);
  text.node(PLAYER_NODE, 'AnimationPlayer', '.', [
    ['deterministic', true],
    ['libraries', dictionary([['', library]])],
  ]);
  addAnimationTree(text, stateMachinesOf(source.entity, source.baked.clips, names), PLAYER_NODE);

  // A Godot 3 scene of the same bake has the plain name.
  const file = { path: `${options.stem}.godot4.tscn`, bytes: text.toBytes() };
  return { files: [file], diagnostics: scene.diagnostics };
};
