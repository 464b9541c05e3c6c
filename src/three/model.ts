import { Texture } from 'three';
import { GLTFLoader, type GLTF } from 'three/addons/loaders/GLTFLoader.js';
import type { Driver, Model } from './api.js';
import type { Binding } from './batches.js';
import { CrowdGroup, FigureGroup } from './figures.js';
import { LiveBinding, ProgramLayers, readLayers } from './live-binding.js';
import { PoseBinding, ClipParts } from './pose-binding.js';

/**
 * Loads a `glb` that bonebake wrote, from its URL, its bytes, or what a `GLTFLoader` of your own made of it.
 *
 *     const model = await loadModel('minecraft-wolf.glb');
 *     scene.add(model.bind(wolf));
 */
export async function loadModel(source: string | URL | ArrayBuffer | ArrayBufferView | GLTF): Promise<Model> {
  const gltf = await toGltf(source);
  if (!gltf.asset.generator?.startsWith('bonebake'))
    throw new TypeError('This glb was not written by bonebake.');
  // An entity that draws nothing has no scene.
  const id: string | undefined = gltf.scene?.userData.entity;
  const layers = await readLayers(gltf);
  const parts = new ClipParts(gltf);

  const bindingOf = (driver: Driver): Binding => {
    if (!('draws' in driver)) return new PoseBinding(parts, 'geometry' in driver ? [driver] : driver);
    const wanted = driver.program.id;
    if (id !== undefined && id !== wanted) throw new Error(`This is the model of ${id}, not of ${wanted}.`);
    if (id !== undefined && !layers) {
      throw new Error(
        `The model of ${id} lacks what a live entity draws. Bake both at once: --format glb,program`,
      );
    }
    return new LiveBinding(layers ?? new ProgramLayers([]), driver);
  };
  return {
    bind: (driver) => new FigureGroup(bindingOf(driver)),
    createCrowd: () => new CrowdGroup(bindingOf),
    dispose() {
      for (const { material, dyeMask } of [...(layers?.surfaces() ?? []), ...parts.surfaces()]) {
        for (const value of [...Object.values(material), dyeMask])
          if (value instanceof Texture) value.dispose();
      }
    },
  };
}

async function toGltf(source: Parameters<typeof loadModel>[0]): Promise<GLTF> {
  if (typeof source === 'string' || source instanceof URL) return new GLTFLoader().loadAsync(String(source));
  if ('parser' in source) return source;
  const buffer = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice().buffer
    : source;
  return new GLTFLoader().parseAsync(buffer, '');
}
