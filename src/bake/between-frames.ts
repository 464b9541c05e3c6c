import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Animation, Channel, ChannelKind, Entity, Keyframe, Molang } from '../pack/model.js';
import { locate } from '../pack/place.js';

/** A move smaller than this is not missed: in 1/16 m, in degrees, and as a factor. */
const VISIBLE: Readonly<Record<ChannelKind, number>> = { position: 0.5, rotation: 5, scale: 0.1 };

interface Missed {
  readonly channel: Channel;
  readonly time: number;
  readonly gap: number;
}

/** One warning for each animation with a move so brief that the frames of its clip miss most of it. */
export function motionBetweenFrames(
  entity: Entity,
  options: { fps: number; duration?: number },
): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const { definition } of entity.playables.values()) {
    // Under a clock of its own, the keys' times are not seconds.
    if (definition.kind !== 'animation' || definition.timeUpdate !== undefined) continue;
    const duration = options.duration ?? definition.length;
    const step = duration / Math.ceil(duration * options.fps - 1e-6);
    const missed = step > 0 ? firstMissed(entity, definition, step, duration) : undefined;
    if (!missed) continue;
    const message =
      `at ${missed.time} s this channel moves and comes back between two frames, so the clips of ` +
      `${definition.id} miss it; raise --fps to ${Math.ceil(1 / missed.gap - 1e-6)} or more`;
    found.push(warning('between-frames', message, locate(missed.channel.place)));
  }
  return found;
}

function firstMissed(
  entity: Entity,
  { bones }: Animation,
  step: number,
  duration: number,
): Missed | undefined {
  const missedIn = (channel: Channel | undefined, visible: number): Missed | undefined => {
    if (channel?.form !== 'keys') return undefined;
    const { keys } = channel;
    for (let index = 1; index < keys.length && keys[index].time <= duration; index++) {
      if (keys[index].time - keys[index - 1].time >= step) continue;
      for (let key = index - 1; key <= index; key++)
        if (isMissed(keys, key, step, visible))
          return { channel, time: keys[key].time, gap: widerGap(keys, key, step) };
    }
    return undefined;
  };
  for (const { name, position, rotation, scale } of bones) {
    const missed =
      missedIn(position, VISIBLE.position) ??
      missedIn(rotation, VISIBLE.rotation) ??
      missedIn(scale, VISIBLE.scale);
    if (missed && hasBone(entity, name)) return missed;
  }
  return undefined;
}

/** Frames this far apart cannot both miss the move. */
function widerGap(keys: readonly Keyframe[], index: number, step: number): number {
  const gaps = [index, index + 1].map((each) => keys[each]?.time - keys[each - 1]?.time);
  return Math.max(...gaps.filter((gap) => gap < step));
}

/** Whether the four frames around a key show less than a third of the way to its value. */
function isMissed(keys: readonly Keyframe[], index: number, step: number, visible: number): boolean {
  const { time, pre, post } = keys[index];
  const frame = Math.floor(time / step);
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let each = frame - 1; each <= frame + 2; each++) {
      const seen = valueAt(keys, index, each * step, axis);
      low = Math.min(low, seen);
      high = Math.max(high, seen);
    }
    const before = numberOf(pre[axis]);
    const after = numberOf(post[axis]);
    const beyond = Math.max(low - Math.min(before, after), Math.max(before, after) - high);
    if (beyond > visible && beyond > 2 * (high - low)) return true;
  }
  return false;
}

/** Curves count as straight, which is near enough over a few frames. The search starts at the key `near`. */
function valueAt(keys: readonly Keyframe[], near: number, time: number, axis: number): number {
  const MOST_STEPS = 64;
  let left = near;
  while (left > 0 && keys[left].time > time) if (near - --left > MOST_STEPS) return NaN;
  while (keys[left + 1]?.time <= time + 1e-6) if (++left - near > MOST_STEPS) return NaN;
  const from = keys[left];
  const to = keys[left + 1];
  if (time < from.time - 1e-6) return numberOf(from.pre[axis]);
  const start = numberOf(from.post[axis]);
  if (!to || from.curve.kind === 'step') return start;
  return start + ((numberOf(to.pre[axis]) - start) * (time - from.time)) / (to.time - from.time);
}

/** An expression gives NaN, which fails every comparison. */
const numberOf = (value: Molang): number => (typeof value === 'number' ? value : NaN);

function hasBone({ geometries }: Entity, name: string): boolean {
  const wanted = name.toLowerCase();
  const models = [...geometries.values()];
  return (
    models.length === 0 ||
    models.some(({ bones }) => bones.some((bone) => bone.name.toLowerCase() === wanted))
  );
}
