import {
  CircleGeometry,
  DirectionalLight,
  Group,
  HemisphereLight,
  Mesh,
  ShaderMaterial,
  ShadowMaterial,
  Vector3,
  type Sphere,
} from 'three';

const SUN = new Vector3(0.2, 1, 0.9).normalize();
/** In radii of the subject. */
const FLOOR_RADIUS = 2.6;

/** Lines at each block and each quarter of one, fading towards the rim. */
const GRID = {
  vertexShader: `
    varying vec2 place;
    varying vec2 rim;
    void main() {
      rim = position.xy;
      place = (modelMatrix * vec4(position, 1.0)).xz;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }`,
  fragmentShader: `
    varying vec2 place;
    varying vec2 rim;
    float lines(vec2 at) {
      vec2 pixel = fwidth(at);
      vec2 away = abs(fract(at) - 0.5) / pixel;
      return (1.0 - min(min(away.x, away.y), 1.0)) * (1.0 - smoothstep(0.1, 0.4, max(pixel.x, pixel.y)));
    }
    void main() {
      float strength = 0.07 + 0.26 * lines(place) + 0.08 * lines(place * 4.0 + 0.5);
      gl_FragColor = vec4(0.75, 0.82, 1.0, strength * (1.0 - smoothstep(0.15, 1.0, length(rim))));
    }`,
};

/** The lights and the floor. */
export class Environment extends Group {
  readonly floor = new Group();
  private readonly sun = new DirectionalLight(0xfff4e6, 1.65);

  constructor() {
    super();
    const disc = new CircleGeometry(1, 48);
    const overlay = { transparent: true, depthWrite: false, polygonOffset: true, polygonOffsetFactor: 2 };
    const shadow = new Mesh(disc, new ShadowMaterial({ ...overlay, opacity: 0.3 }));
    shadow.receiveShadow = true;
    this.floor.add(new Mesh(disc, new ShaderMaterial({ ...overlay, ...GRID })), shadow);
    this.floor.rotation.x = -Math.PI / 2;
    // Beneath a model's own translucent parts.
    this.floor.renderOrder = -1;

    this.sun.castShadow = true;
    this.sun.shadow.mapSize.set(1024, 1024);
    this.sun.shadow.radius = 4;
    this.add(new HemisphereLight(0xffffff, 0xb8b0bc, 2.25), this.sun, this.sun.target, this.floor);
  }

  surround({ center, radius }: Sphere): void {
    const reach = radius * FLOOR_RADIUS;
    this.floor.position.set(center.x, 0, center.z);
    this.floor.scale.setScalar(reach);

    this.sun.target.position.copy(center);
    this.sun.position.copy(center).addScaledVector(SUN, reach);
    const half = radius * 1.5;
    const bounds = { left: -half, right: half, top: half, bottom: -half, near: 0, far: reach * 4 };
    Object.assign(this.sun.shadow.camera, bounds).updateProjectionMatrix();
  }
}
