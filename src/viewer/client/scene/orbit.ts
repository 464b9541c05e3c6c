import { MathUtils, PerspectiveCamera, Sphere, Spherical, Vector3, type Box3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const FIELD_OF_VIEW = 30;
/** From the model's front, to its left and a little above. */
const HOME = new Vector3(0.62, 0.36, 1).normalize();
const KEY_TURN = Math.PI / 18;
const KEY_MOVES: Readonly<Record<string, { turn?: number; tilt?: number; zoom?: number }>> = {
  ArrowLeft: { turn: KEY_TURN },
  ArrowRight: { turn: -KEY_TURN },
  ArrowUp: { tilt: KEY_TURN },
  ArrowDown: { tilt: -KEY_TURN },
  '+': { zoom: 0.85 },
  '=': { zoom: 0.85 },
  '-': { zoom: 1 / 0.85 },
};

/** The camera, moved by pointer or keys around a subject. */
export class Orbit {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  /** What the camera was last fitted to. */
  readonly subject = new Sphere(new Vector3(0, 0.5, 0), 1);
  private readonly controls: OrbitControls;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener('change', onChange);
    canvas.addEventListener('keydown', (event) => this.onKey(event));
    this.home();
  }

  /** Fits the camera to a box, from where it looks now. With `ifNeeded`, a box like the last one is let be. */
  fit(box: Box3, ifNeeded: boolean): void {
    if (box.isEmpty()) return;
    const sphere = box.getBoundingSphere(new Sphere());
    if (!Number.isFinite(sphere.radius)) return;
    sphere.radius = Math.max(sphere.radius, 0.1);
    const { center, radius } = this.subject;
    const fits =
      sphere.center.distanceTo(center) + sphere.radius < radius * 1.25 && sphere.radius > radius / 2;
    if (ifNeeded && fits) return;
    this.subject.copy(sphere);
    this.lookFrom(this.camera.position.clone().sub(this.controls.target).normalize());
  }

  home(): void {
    this.lookFrom(HOME);
  }

  private lookFrom(direction: Vector3): void {
    const { camera, controls, subject } = this;
    const narrowest = Math.atan(Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2)) * Math.min(camera.aspect, 1));
    const distance = subject.radius / Math.sin(narrowest);
    controls.target.copy(subject.center);
    controls.minDistance = distance / 10;
    controls.maxDistance = distance * 8;
    camera.position.copy(subject.center).addScaledVector(direction, distance);
    camera.near = distance / 40;
    camera.far = distance * 20;
    camera.updateProjectionMatrix();
    controls.update();
  }

  private onKey(event: KeyboardEvent): void {
    if (!Object.hasOwn(KEY_MOVES, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const { turn = 0, tilt = 0, zoom = 1 } = KEY_MOVES[event.key];
    const { camera, controls } = this;
    const place = new Spherical().setFromVector3(camera.position.sub(controls.target));
    place.set(place.radius * zoom, place.phi + tilt, place.theta + turn).makeSafe();
    camera.position.setFromSpherical(place).add(controls.target);
    controls.update();
  }
}
