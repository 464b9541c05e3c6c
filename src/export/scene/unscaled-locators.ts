// A child in a scene always inherits its parent's scale. So a locator with `ignore_inherited_scale` moves to a
// root bone of its own, whose tables follow the bone that it was on, without that bone's scale.
import { LocalPose, readPose } from '../../runtime/local-pose.js';
import { Playhead } from '../../runtime/playhead.js';
import type { BakedEntity, Bone, Clip, Locator, Pose, Track, Vector3 } from '../../runtime/tables.js';
import { UniqueNames } from '../../util/unique-names.js';
import {
  add,
  compose,
  fromEuler,
  fromScene,
  IN_PLACE,
  ORIGIN,
  subtract,
  toEuler,
  toScene,
} from '../space.js';

interface Carrier {
  readonly locator: Locator;
  /** The bone that the locator was on, and those above it. */
  readonly chain: readonly number[];
  readonly bone: Bone;
}

/** The carriers come after each skeleton's own bones. A locator that no clip scales stays where it is. */
export function withLocatorCarriers(baked: BakedEntity): BakedEntity {
  const carriers = new Map<string, Carrier[]>();
  const skeletons = new Map(baked.skeletons);
  for (const [geometry, bones] of baked.skeletons) {
    if (!bones.some(({ locators }) => locators?.some((locator) => locator.ignoreInheritedScale))) continue;
    const own = carriersOf(bones, scaledBones(baked.clips, geometry));
    const moved = new Set(own.map(({ locator }) => locator));
    const stripped = bones.map((bone) => ({
      ...bone,
      locators: bone.locators?.filter((each) => !moved.has(each)),
    }));
    carriers.set(geometry, own);
    skeletons.set(geometry, [...stripped, ...own.map(({ bone }) => bone)]);
  }
  if (carriers.size === 0) return baked;

  const withTracks = (clip: Clip, pose: Pose): Pose => {
    const bones = baked.skeletons.get(pose.geometry)!;
    const more = (carriers.get(pose.geometry) ?? []).map((carrier, at) => ({
      bone: bones.length + at,
      ...follow(carrier, bones, clip, pose),
    }));
    return { ...pose, tracks: [...pose.tracks, ...more] };
  };
  const clips = baked.clips.map((clip) => ({
    ...clip,
    poses: clip.poses.map((pose) => withTracks(clip, pose)),
  }));
  return { ...baked, skeletons, clips };
}

function scaledBones(clips: readonly Clip[], geometry: string): Set<number> {
  const poses = clips.flatMap((clip) => clip.poses.filter((pose) => pose.geometry === geometry));
  return new Set(poses.flatMap(({ tracks }) => tracks.filter(({ scale }) => scale).map(({ bone }) => bone)));
}

function carriersOf(bones: readonly Bone[], scaled: ReadonlySet<number>): Carrier[] {
  const names = new UniqueNames();
  for (const { name } of bones) names.claim(name);
  const atRest = new LocalPose(bones.length);
  return bones.flatMap(({ locators = [] }, index) =>
    locators.flatMap((locator) => {
      if (!locator.ignoreInheritedScale) return [];
      const chain = [];
      for (let bone = index; bone >= 0; bone = bones[bone].parent) chain.push(bone);
      if (!chain.some((bone) => scaled.has(bone))) return [];
      const { point: pivot, angles: rotation } = locate(locator, chain, bones, atRest);
      const name = names.claim(`${locator.name}-carrier`);
      return {
        locator,
        chain,
        bone: { name, parent: -1, pivot, rotation, locators: [{ ...locator, offset: pivot }] },
      };
    }),
  );
}

function follow(
  { locator, chain, bone }: Carrier,
  bones: readonly Bone[],
  clip: Clip,
  pose: Pose,
): Omit<Track, 'bone'> {
  const tracks = pose.tracks.filter((track) => chain.includes(track.bone));
  if (tracks.length === 0) return {};
  const chainPose = { ...pose, tracks };
  const position = new Float32Array(3 * clip.frameCount);
  const rotation = new Float32Array(3 * clip.frameCount);
  const local = new LocalPose(bones.length);
  let previous = bone.rotation;
  for (const head = new Playhead(); head.frame < clip.frameCount; head.frame++) {
    readPose(local, chainPose, clip, head);
    const { point, angles } = locate(locator, chain, bones, local);
    previous = nearestAngles(angles, previous);
    position.set(subtract(point, bone.pivot), 3 * head.frame);
    rotation.set(subtract(previous, bone.rotation), 3 * head.frame);
  }
  return { position, rotation };
}

/** Where a locator is in the model, and how its bone is turned there, both in the files' terms. */
function locate(
  { offset }: Locator,
  chain: readonly number[],
  bones: readonly Bone[],
  { position, rotation, scale }: LocalPose,
): { point: Vector3; angles: Vector3 } {
  let placement = { ...IN_PLACE, translation: toScene(subtract(offset, bones[chain[0]].pivot)) };
  for (const index of chain) {
    const { parent, pivot, rotation: rest } = bones[index];
    const own = (values: Float32Array): Vector3 => [
      values[3 * index],
      values[3 * index + 1],
      values[3 * index + 2],
    ];
    const [[x, y, z], factors] = [placement.translation, own(scale)];
    const inParent = {
      translation: toScene(add(subtract(pivot, parent < 0 ? ORIGIN : bones[parent].pivot), own(position))),
      rotation: fromEuler(add(rest, own(rotation))),
    };
    placement = compose(inParent, {
      ...placement,
      translation: [x * factors[0], y * factors[1], z * factors[2]],
    });
  }
  return { point: fromScene(placement.translation), angles: toEuler(placement.rotation) };
}

/** Of all the angles that give one turn, those nearest to `previous`, so that the keys between take the short way. */
function nearestAngles([x, y, z]: Vector3, previous: Vector3): Vector3 {
  const near = (angle: number, axis: number): number =>
    angle - 360 * Math.round((angle - previous[axis]) / 360);
  const plain: Vector3 = [near(x, 0), near(y, 1), near(z, 2)];
  const flipped: Vector3 = [near(x + 180, 0), near(180 - y, 1), near(z + 180, 2)];
  return Math.hypot(...subtract(flipped, previous)) < Math.hypot(...subtract(plain, previous))
    ? flipped
    : plain;
}
