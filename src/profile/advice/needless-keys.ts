import { segmentsUsing } from '../../link/curves.js';
import { isProjectName } from '../../pack/formats/index.js';
import type { Animation, Keyframe, MolangVector } from '../../pack/model.js';
import { locate } from '../../pack/place.js';
import { sum } from '../../util/lists.js';
import { APPLY_OPS, channelsOf, isNeutral, keyedOps, type BoneChannel } from '../channels.js';
import type { Edit } from '../report.js';
import { plural } from '../wording.js';
import { keepLength, timesPosed, type Evidence, type Proposal } from './proposal.js';

/** How far a key may lie off the line between its neighbours. Blockbench saves four decimals. */
const ON_THE_LINE = 1e-4;

/** An edit to a channel, without its place. */
type Change =
  | { readonly action: 'delete' }
  | { readonly action: 'set'; readonly value: readonly number[] }
  | { readonly action: 'delete-keys'; readonly times: readonly number[] };

interface Thinning {
  readonly source: BoneChannel;
  readonly keyCount: number;
  readonly saving: number;
  readonly change: Change;
}

/** Channels whose keys are all alike, and keys that lie on the line between their neighbours. */
export function needlessKeys({ animations, isMissing }: Evidence): Proposal[] {
  return animations.flatMap((animation) => {
    const found = channelsOf(animation.bones).flatMap((source) =>
      isMissing(source.bone.name) ? [] : (thin(source, animation) ?? []),
    );
    if (found.length === 0) return [];
    const keyCount = sum(found, (each) => each.keyCount);
    const saving = sum(found, (each) => each.saving);
    const flattened = found
      .filter(({ change }) => change.action !== 'delete-keys')
      .map(({ source }) => source);
    return {
      kind: 'needless-keys',
      place: found[0].source.channel.place,
      definitions: [animation],
      spellOut: () => ({
        message:
          `${animation.id} has ${plural(keyCount, 'key')}, in ${plural(found.length, 'channel')}, ` +
          `that add${keyCount > 1 ? '' : 's'} nothing to the motion.`,
        edits: [...found.map(editOf), ...keepLength(animation, flattened)],
      }),
      savingIn: (counts) => saving * timesPosed(animation, counts),
    };
  });
}

const editOf = ({ change, source }: Thinning): Edit => ({
  ...locate(source.channel.place),
  ...change,
});

function thin(source: BoneChannel, { overridePrevious }: Animation): Thinning | undefined {
  const { kind, channel } = source;
  if (channel.form !== 'keys') return undefined;
  const { keys, place } = channel;
  const value = keys[0].pre;
  const isFlat = isNumbers(value) && keys.every(({ pre, post }) => same(pre, value) && same(post, value));
  const isIdle = isFlat && isNeutral(kind, value);
  // Neutral keys still reset the bone in an override, which a neutral value would not.
  if (isFlat && !(isIdle && overridePrevious)) {
    const saving = keyedOps(keys.length) - (isIdle ? 0 : APPLY_OPS);
    // In a project a lone key stands for a plain value.
    if (isProjectName(place.file.name)) {
      const times = keys.slice(isIdle ? 0 : 1).map(({ time }) => time);
      return {
        source,
        keyCount: times.length,
        saving,
        change: { action: 'delete-keys', times },
      };
    }
    const change: Change = isIdle ? { action: 'delete' } : { action: 'set', value };
    return { source, keyCount: keys.length, saving, change };
  }
  const times = timesOnLines(keys);
  if (times.length === 0) return undefined;
  const saving = keyedOps(keys.length) - keyedOps(keys.length - times.length);
  return { source, keyCount: times.length, saving, change: { action: 'delete-keys', times } };
}

/** Walks on from each kept key for as long as one straight segment passes through all the keys between. */
function timesOnLines(keys: readonly Keyframe[]): number[] {
  const times: number[] = [];
  let from = keys[0];
  // For each axis, the least and the greatest slope from `from` that pass close to every key dropped since.
  const least = [-Infinity, -Infinity, -Infinity];
  const greatest = [Infinity, Infinity, Infinity];

  const liesOnLine = (index: number): boolean => {
    const { time, pre, post, curve } = keys[index];
    const start = from.post;
    const end = keys[index + 1].pre;
    if (from.curve.kind !== 'linear' || curve.kind !== 'linear') return false;
    if (!isNumbers(start) || !isNumbers(post) || !isNumbers(end) || !same(pre, post)) return false;
    for (let axis = 0; axis < 3; axis++) {
      const rise = post[axis] - start[axis];
      least[axis] = Math.max(least[axis], (rise - ON_THE_LINE) / (time - from.time));
      greatest[axis] = Math.min(greatest[axis], (rise + ON_THE_LINE) / (time - from.time));
      const slope = (end[axis] - start[axis]) / (keys[index + 1].time - from.time);
      if (!(least[axis] <= slope && slope <= greatest[axis])) return false;
    }
    // A spline two segments away still leans on this key.
    return segmentsUsing(keys, index, post).every((segment) => segment === index - 1 || segment === index);
  };
  for (let index = 1; index < keys.length - 1; index++) {
    if (liesOnLine(index)) {
      times.push(keys[index].time);
      continue;
    }
    from = keys[index];
    least.fill(-Infinity);
    greatest.fill(Infinity);
  }
  return times;
}

const isNumbers = (vector: MolangVector): vector is readonly [number, number, number] =>
  vector.every((value) => typeof value === 'number');

const same = (a: MolangVector, b: MolangVector): boolean => a.every((value, axis) => value === b[axis]);
