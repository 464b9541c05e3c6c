import fs from 'node:fs';
import { Texture } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

/** A `glb` as three.js loads it, and one of its clips. */
export async function openModel(file, clipName) {
  // Node cannot decode images, and nothing is drawn here.
  const loader = new GLTFLoader().register(() => ({ name: 'blank', loadTexture: async () => new Texture() }));
  const { scene, animations } = await loader.parseAsync(new Uint8Array(fs.readFileSync(file)).buffer, '');
  return { scene, clip: animations.find(({ name }) => name === clipName) };
}
