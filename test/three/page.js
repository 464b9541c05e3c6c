// Runs in Chromium: a flatly lit stage seen from the front, and a way to read its colours.
import * as THREE from 'three';
import { openProgram } from '../../src/live/index.js';
import { openCache } from '../../src/runtime/index.js';
import { loadModel } from '../../src/three/index.js';

/** The camera sees from -4 to 4 m on both axes. */
const REACH = 4;
const PIXELS = 128;

const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
renderer.setSize(PIXELS, PIXELS);
renderer.shadowMap.enabled = true;
const camera = new THREE.OrthographicCamera(-REACH, REACH, REACH, -REACH, 0.1, 20);
camera.position.z = 10;

const bytesOf = async (file) => (await fetch(file)).arrayBuffer();

/** A new scene, in which a surface has just the colour of its texture. */
function createStage(light = new THREE.AmbientLight('white', Math.PI)) {
  const scene = new THREE.Scene().add(light);
  return {
    scene,
    /** Renders, and gives the number of draw calls. */
    render() {
      renderer.render(scene, camera);
      return renderer.info.render.calls;
    },
    /** Renders, and gives each point's colour to the nearest half: `200` is red, and `111` grey. */
    colours(...points) {
      this.render();
      const gl = renderer.getContext();
      return points.map(([x, y]) => {
        const [column, row] = [x, y].map((metres) => Math.floor(((metres + REACH) / (2 * REACH)) * PIXELS));
        const pixel = new Uint8Array(4);
        gl.readPixels(column, row, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        return Array.from(pixel.subarray(0, 3), (level) => Math.round(level / 127.5)).join('');
      });
    },
  };
}

Object.assign(globalThis, {
  THREE,
  loadModel,
  createStage,
  bytesOf,
  renderer,
  cacheOf: async (file) => openCache(await bytesOf(file)),
  programOf: async (file) => openProgram(await bytesOf(file)),
});
