import * as THREE from 'three';

/** In metres. */
export const MEADOW_RADIUS = 22;
const SKY = 0xbfe0ee;

/** The ground, the light and the camera. `pointer` follows the place on the ground that is pointed at. */
export function createScenery(canvas) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
  renderer.shadowMap.enabled = true;
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(SKY);
  scene.fog = new THREE.Fog(SKY, 30, 70);

  const ground = new THREE.Mesh(
    new THREE.CircleGeometry(200).rotateX(-Math.PI / 2),
    new THREE.MeshLambertMaterial({ color: 0x7fb069 }),
  );
  ground.receiveShadow = true;
  const sun = new THREE.DirectionalLight(0xfff4e6, 1.8);
  sun.position.set(12, 30, 18);
  sun.castShadow = true;
  sun.shadow.mapSize.set(2048, 2048);
  const reach = MEADOW_RADIUS * 1.3;
  Object.assign(sun.shadow.camera, { left: -reach, right: reach, top: reach, bottom: -reach });
  const ring = new THREE.Mesh(
    new THREE.RingGeometry(0.45, 0.6, 32).rotateX(-Math.PI / 2).translate(0, 0.02, 0),
    new THREE.MeshBasicMaterial({ color: 0xffffff }),
  );
  ring.position.set(0, 0, 10);
  scene.add(ground, sun, ring, new THREE.HemisphereLight(0xffffff, 0xa8b0a0, 1.9));

  const camera = new THREE.PerspectiveCamera(36, 1, 1, 250);
  camera.position.set(0, 9, 27);
  camera.lookAt(0, 0, 6);
  const resize = () => {
    renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    renderer.setSize(innerWidth, innerHeight);
    camera.aspect = innerWidth / innerHeight;
    camera.updateProjectionMatrix();
  };
  addEventListener('resize', resize);
  resize();

  const ray = new THREE.Raycaster();
  canvas.addEventListener('pointermove', ({ clientX, clientY }) => {
    ray.setFromCamera({ x: (2 * clientX) / innerWidth - 1, y: 1 - (2 * clientY) / innerHeight }, camera);
    const [hit] = ray.intersectObject(ground);
    if (hit) ring.position.copy(hit.point);
  });
  return { renderer, scene, camera, pointer: ring.position };
}
