import { remembered } from '../../../util/lists.js';
import { constant, mergedTimes, sampleCurve, type Curve } from '../../keys/curve.js';
import type { JointKeys } from '../../scene/animations.js';
import { shownIn } from '../../scene/parts.js';
import type { Scene } from '../../scene/scene.js';
import { axes, HALF_TURN, IN_PLACE, invert, type Placement } from '../../space.js';
import { addAnimation, loops, TrackTarget, visibilityKeys, type Track } from '../animations.js';
import { numbersText, scratchNumbers } from '../numbers.js';
import type { RigPaths } from '../rigs.js';
import type { SceneText, Text } from '../text.js';

/** A key's time, easing, translation, rotation and scale. */
const KEY_SIZE = 12;
const OPENING = Buffer.from('PoolRealArray(');
const CLOSING = Buffer.from(')\n');
const AT_REST = Buffer.from('PoolRealArray(0,1,0,0,0,0,0,0,1,1,1,1)\n');
const TURNED = constant(HALF_TURN.rotation);

/** Godot 3 leaves alone what a clip has no track for, so every clip keys all that any clip changes. */
export function addAnimations(text: SceneText, scene: Scene, paths: readonly RigPaths[]): string[] {
  const { animations } = scene;
  const visibility = visibilityKeys(text.syntax);
  const rigs = scene.rigs.map(({ joints, parts }, rig) => ({
    skeleton: new TransformTracks(paths[rig].skeleton, IN_PLACE),
    bones: [...joints.entries()]
      .filter(([bone]) => animations.some((animation) => animation.rigs[rig]?.has(bone)))
      .map(([bone, { local }]) => ({ bone, tracks: new TransformTracks(paths[rig].bones[bone], local) })),
    meshes: parts.map((part, index) => ({
      part,
      target: new TrackTarget('value', `${paths[rig].parts[index]}:visible`),
    })),
  }));

  return animations.map((animation, index) => {
    const tracks: Track[] = [];
    rigs.forEach(({ skeleton, bones, meshes }, rig) => {
      tracks.push(skeleton.trackOf({ rotation: TURNED, scale: animation.scale }));
      for (const { bone, tracks: own } of bones) tracks.push(own.trackOf(animation.rigs[rig]?.get(bone)));
      for (const { part, target } of meshes) {
        tracks.push({ target, keys: visibility(shownIn(part, index), animation.timing) });
      }
    });
    return addAnimation(text, animation, ['loop', loops(animation.clip)], tracks);
  });
}

/** One bone's tracks. A key holds all three channels, and is relative to the rest. */
class TransformTracks {
  private readonly target: TrackTarget;
  private readonly atRest: Track;
  private readonly curveIds = new Map<Curve | undefined, number>();
  private readonly written = new Map<string, Track>();

  constructor(
    path: string,
    private readonly rest: Placement,
  ) {
    this.target = new TrackTarget('transform', path);
    this.atRest = { target: this.target, keys: AT_REST };
  }

  /** Clips that share their curves share the text. */
  trackOf(keys: JointKeys | undefined): Track {
    if (!keys) return this.atRest;
    const id = `${this.idOf(keys.position)} ${this.idOf(keys.rotation)} ${this.idOf(keys.scale)}`;
    return remembered(this.written, id, () => ({ target: this.target, keys: keysText(keys, this.rest) }));
  }

  private idOf(curve: Curve | undefined): number {
    return remembered(this.curveIds, curve, () => this.curveIds.size);
  }
}

function keysText({ position, rotation, scale }: JointKeys, rest: Placement): Text {
  const times = mergedTimes([position, rotation, scale].filter((curve) => curve !== undefined));
  const rows = scratchNumbers(times.length * KEY_SIZE);
  for (let key = 0, at = 0; key < times.length; key++, at += KEY_SIZE) {
    rows[at] = times[key];
    for (let part = 2; part < 8; part++) rows[at + part] = 0;
    rows[at + 1] = rows[at + 8] = rows[at + 9] = rows[at + 10] = rows[at + 11] = 1;
  }
  const unrest = invert(rest);
  if (position) writePositions(rows, times.length, valuesAt(position, times), unrest);
  if (rotation) writeRotations(rows, times.length, valuesAt(rotation, times), unrest);
  if (scale) writeScales(rows, times.length, valuesAt(scale, times));
  return [OPENING, numbersText(rows, times.length * KEY_SIZE), CLOSING];
}

/** A value for each of `times`, which include the curve's own, or the one value of a constant. */
function valuesAt(curve: Curve, times: Float32Array): Float32Array {
  const count = curve.times.length;
  return count === 1 || count === times.length ? curve.values : sampleCurve(curve, times);
}

function writePositions(rows: Float64Array, count: number, values: Float32Array, unrest: Placement): void {
  const [x, y, z] = axes(unrest);
  const stride = values.length > 3 ? 3 : 0;
  for (let axis = 0; axis < 3; axis++) {
    for (let key = 0, from = 0; key < count; key++, from += stride) {
      const turned = x[axis] * values[from] + y[axis] * values[from + 1] + z[axis] * values[from + 2];
      rows[key * KEY_SIZE + 2 + axis] = turned + unrest.translation[axis];
    }
  }
}

function writeRotations(rows: Float64Array, count: number, values: Float32Array, unrest: Placement): void {
  const [ax, ay, az, aw] = unrest.rotation;
  const stride = values.length > 4 ? 4 : 0;
  for (let key = 0, from = 0, at = 5; key < count; key++, from += stride, at += KEY_SIZE) {
    const x = values[from];
    const y = values[from + 1];
    const z = values[from + 2];
    const w = values[from + 3];
    rows[at] = aw * x + ax * w + ay * z - az * y;
    rows[at + 1] = aw * y - ax * z + ay * w + az * x;
    rows[at + 2] = aw * z + ax * y - ay * x + az * w;
    rows[at + 3] = aw * w - ax * x - ay * y - az * z;
  }
}

function writeScales(rows: Float64Array, count: number, values: Float32Array): void {
  const stride = values.length > 3 ? 3 : 0;
  for (let key = 0; key < count; key++) {
    for (let axis = 0; axis < 3; axis++) rows[key * KEY_SIZE + 9 + axis] = values[key * stride + axis];
  }
}
