import { Box3, Raycaster, Scene, Vector2, WebGLRenderer, type Object3D } from 'three';
import { byId, element, percent, setText, toggle } from '../dom.js';
import type { PosedBone, PosedClip } from '../posed-clip.js';
import { Environment } from './environment.js';
import type { Model } from './model.js';
import { Orbit } from './orbit.js';
import { Skeleton, type Marker } from './skeleton.js';

/** The camera is fitted to the clip at this many moments. */
const FIT_SAMPLES = 7;
/** A press that moves further than this, in pixels, is a drag. */
const CLICK_SLACK = 4;

export interface ViewportListener {
  /** The picture is out of date. */
  onChange(): void;
  onPick(bone: PosedBone): void;
}

/** The 3D view. Where the browser has no WebGL it draws nothing, and the rest of the page still works. */
export class Viewport {
  private readonly canvas = byId<HTMLCanvasElement>('canvas');
  private readonly labels = byId('labels');
  private readonly renderer = createRenderer(this.canvas);
  private readonly scene = new Scene();
  private readonly environment = new Environment();
  private readonly orbit: Orbit;
  private readonly showsBones: () => boolean;
  private readonly showsLocators: () => boolean;
  private readonly showsFloor: () => boolean;
  private model?: Model;
  /** A live entity, which is drawn in place of the clip. */
  private figure?: Object3D;
  private shown?: { posed: PosedClip; skeleton: Skeleton };

  constructor(private readonly listener: ViewportListener) {
    const { onChange } = listener;
    this.scene.add(this.environment);
    this.orbit = new Orbit(this.canvas, onChange);
    this.showsBones = toggle('show-bones', onChange);
    this.showsLocators = toggle('show-locators', onChange);
    this.showsFloor = toggle('show-floor', onChange);
    byId('reset-view').addEventListener('click', () => {
      this.fit(false);
      this.orbit.home();
    });

    const pressed = new Vector2();
    this.canvas.addEventListener('pointerdown', (event) => pressed.set(event.offsetX, event.offsetY));
    this.canvas.addEventListener('click', (event) => {
      const place = new Vector2(event.offsetX, event.offsetY);
      if (place.distanceTo(pressed) <= CLICK_SLACK && !this.figure) this.pick(place);
    });
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    this.resize();
  }

  get canDraw(): boolean {
    return this.renderer !== undefined;
  }

  /** Takes the model over, and removes the last one. */
  setModel(model: Model | undefined): void {
    this.model?.dispose();
    this.shown?.skeleton.release();
    this.shown = undefined;
    this.model = model;
    if (model) this.scene.add(model.root);
  }

  setFigure(figure: Object3D | undefined): void {
    this.figure = figure;
    if (figure) this.scene.add(Object.assign(figure, { castShadow: true }));
  }

  /** With `keepsCamera`, as for the same entity, the camera moves only if it has to. */
  setClip(posed: PosedClip, keepsCamera: boolean): void {
    this.shown?.skeleton.release();
    this.shown = { posed, skeleton: new Skeleton(posed) };
    this.scene.add(this.shown.skeleton);
    this.model?.play(posed.clip.name);
    this.fit(keepsCamera);
  }

  /** The clip's poses must be at `time` already. */
  draw(time: number, bone: PosedBone | undefined): void {
    const markers: Marker[] = [];
    if (this.model) this.model.root.visible = !this.figure;
    if (this.shown) this.shown.skeleton.visible = !this.figure;
    if (this.shown && !this.figure) {
      const { skeleton } = this.shown;
      this.model?.seek(time);
      skeleton.update();
      skeleton.bones.visible = this.showsBones() || !this.model || this.model.isEmpty;
      if (this.showsLocators()) for (const marker of skeleton.locatorMarkers()) markers.push(marker);
      markers.push(...skeleton.highlight(bone, this.orbit.subject.radius / 4));
    }
    this.environment.floor.visible = this.showsFloor();
    this.environment.surround(this.orbit.subject);
    this.renderer?.render(this.scene, this.orbit.camera);
    this.label(markers);
  }

  fit(ifNeeded: boolean): void {
    if (this.figure) return this.orbit.fit(new Box3().setFromObject(this.figure), ifNeeded);
    if (!this.shown) return;
    const { posed, skeleton } = this.shown;
    const cubes = new Box3();
    const joints = new Box3();
    for (let sample = 0; sample < FIT_SAMPLES; sample++) {
      const time = (posed.clip.duration * sample) / (FIT_SAMPLES - 1);
      this.model?.seek(time);
      this.model?.enclose(cubes);
      posed.seek(time);
      skeleton.update();
      skeleton.enclose(joints);
    }
    this.orbit.fit(cubes.isEmpty() ? joints.expandByScalar(0.1) : cubes, ifNeeded);
    this.listener.onChange();
  }

  private label(markers: readonly Marker[]): void {
    const { labels } = this;
    while (labels.children.length > markers.length) labels.lastChild!.remove();
    markers.forEach(({ kind, name, position }, index) => {
      const label = (labels.children[index] ?? labels.appendChild(element('span'))) as HTMLElement;
      const { x, y, z } = position.clone().project(this.orbit.camera);
      setText(label, name);
      label.className = kind;
      label.hidden = !(Math.abs(z) < 1);
      label.style.left = percent((1 + x) / 2);
      label.style.top = percent((1 - y) / 2);
    });
  }

  private pick({ x, y }: Vector2): void {
    const { clientWidth, clientHeight } = this.canvas;
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.orbit.camera);
    const hit = this.model?.pick(ray);
    const bone = this.shown?.posed.bones.find(
      ({ name, pose }) => name === hit?.name && pose.geometry === hit.geometry,
    );
    if (bone) this.listener.onPick(bone);
  }

  private resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.renderer?.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer?.setSize(clientWidth, clientHeight, false);
    this.orbit.camera.aspect = clientWidth / clientHeight;
    this.orbit.camera.updateProjectionMatrix();
    this.listener.onChange();
  }
}

function createRenderer(canvas: HTMLCanvasElement): WebGLRenderer | undefined {
  try {
    const renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    renderer.shadowMap.enabled = true;
    return renderer;
  } catch {
    return undefined;
  }
}
