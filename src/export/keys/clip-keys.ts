import type { ChannelKind } from '../../pack/model.js';
import type { Bone, Channel, Clip, Pose, Vector3 } from '../../runtime/tables.js';
import { remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import { withKernels, type Kernels } from '../kernels.js';
import { ORIGIN, subtract, toScene } from '../space.js';
import { StoredTables, type StoredTable } from '../stored-tables.js';
import { ToleranceFit, type FittedUse } from '../tolerance/fit.js';
import type { BoneKeys, Curve } from './curve.js';
import { frameTimesOf, type FrameTimes } from './frame-times.js';
import { KeyedTable, type KeyStyle, type StoredTiming } from './keyed-table.js';

/** A clip as keys. */
export interface ClipKeys {
  readonly clip: Clip;
  readonly timing: FrameTimes;
  /** The whole model's. It is never thinned. */
  readonly scale: Curve;
  /** For each of the clip's poses: the bones that leave their rest, by index. */
  readonly poses: readonly ReadonlyMap<number, BoneKeys>[];
}

interface KeyedTrack {
  readonly bone: number;
  readonly position?: KeyedTable;
  readonly rotation?: KeyedTable;
  readonly scale?: KeyedTable;
}

type Source = Pick<ExportSource, 'baked' | 'geometries'>;

/** At 1.5 a glb is under 1% smaller, but most poses have to be measured twice. */
const BOLDNESS = 1;
/** Leaves room for what a writer does to keys afterwards: rounding them, and keeping scales from 0. */
const MARGIN = 0.99;

/**
 * Keys for each of an entity's clips. Each distinct table is worked on once, and the clips share its curve.
 * With a tolerance, keys are dropped while no corner of the model, on any frame, is further out than that.
 */
export function clipKeysOf(source: Source, style: KeyStyle, tolerance?: number): ClipKeys[] {
  return withKernels((kernels) => {
    const tables = new KeyedTables(kernels, style, source.baked.skeletons);
    const fit = tolerance
      ? new ToleranceFit(kernels, source, {
          tolerance: tolerance * MARGIN,
          boldness: BOLDNESS,
          isThorough: false,
        })
      : undefined;
    const keyed = source.baked.clips.map((clip) => {
      const timing = tables.timingOf(clip);
      const scale = tables.keyed(clip.scale, 'scale', timing, ORIGIN);
      const poses = clip.poses.map((pose) => tables.tracksOf(pose, timing));
      if (fit && timing.times.length > 1)
        poses.forEach((tracks, at) => fit.add(clip, clip.poses[at].geometry, usesOf(scale, tracks)));
      return { clip, timing, scale, poses };
    });
    fit?.run();
    return keyed.map(({ clip, timing, scale, poses }) => ({
      clip,
      timing,
      scale: scale.exactCurve,
      poses: poses.map(curvesOf),
    }));
  });
}

function usesOf(modelScale: KeyedTable, tracks: readonly KeyedTrack[]): FittedUse[] {
  const uses: FittedUse[] = [{ node: 0, table: modelScale.table, approximation: undefined }];
  const add = (bone: number, keyed: KeyedTable): number =>
    uses.push({
      node: bone + 1,
      table: keyed.table,
      approximation: keyed.table.frames > 1 ? keyed : undefined,
    });
  for (const { bone, position, rotation, scale } of tracks) {
    if (position) add(bone, position);
    if (rotation) add(bone, rotation);
    if (scale) add(bone, scale);
  }
  return uses;
}

function curvesOf(tracks: readonly KeyedTrack[]): Map<number, BoneKeys> {
  const curves = new Map<number, BoneKeys>();
  for (const { bone, position, rotation, scale } of tracks)
    curves.set(bone, { position: position?.curve, rotation: rotation?.curve, scale: scale?.curve });
  return curves;
}

/** Makes one `KeyedTable` for all the channels that would get the same keys. */
class KeyedTables {
  private readonly stored: StoredTables;
  private readonly timings = new Map<string, StoredTiming>();
  private readonly byTable = new Map<StoredTable, KeyedTable[]>();
  private readonly translations = new Map<readonly Bone[], Vector3[]>();

  constructor(
    private readonly kernels: Kernels,
    private readonly style: KeyStyle,
    private readonly skeletons: Source['baked']['skeletons'],
  ) {
    this.stored = new StoredTables(kernels, true);
  }

  timingOf(clip: Clip): StoredTiming {
    return remembered(this.timings, `${clip.duration} ${clip.frameCount}`, () => {
      const { duration, times, instant } = frameTimesOf(clip);
      const timesAddress = this.kernels.store(times);
      const address = this.kernels.call.timingAt(timesAddress, times.length, duration, instant);
      return { duration, times, instant, address, timesAddress };
    });
  }

  tracksOf({ geometry, tracks }: Pose, timing: StoredTiming): KeyedTrack[] {
    const bones = this.skeletons.get(geometry)!;
    const translations = remembered(this.translations, bones, () =>
      bones.map(({ parent, pivot }) => toScene(subtract(pivot, parent < 0 ? ORIGIN : bones[parent].pivot))),
    );
    const keyedTracks: KeyedTrack[] = [];
    for (const track of tracks) {
      const { bone } = track;
      const position = this.unlessAtRest(track.position, 'position', timing, translations[bone]);
      const rotation = this.unlessAtRest(track.rotation, 'rotation', timing, bones[bone].rotation);
      const scale = this.unlessAtRest(track.scale, 'scale', timing, ORIGIN);
      if (position ?? rotation ?? scale) keyedTracks.push({ bone, position, rotation, scale });
    }
    return keyedTracks;
  }

  keyed(channel: Channel, kind: ChannelKind, timing: StoredTiming, boneRest: Vector3): KeyedTable {
    const table = this.stored.of(channel, kind);
    const rest = this.style === 'table' ? ORIGIN : boneRest;
    let known = this.byTable.get(table);
    if (!known) this.byTable.set(table, (known = []));
    for (const other of known) {
      const restsAlike = other.rest[0] === rest[0] && other.rest[1] === rest[1] && other.rest[2] === rest[2];
      if (restsAlike && (other.timing === timing || table.frames === 1)) return other;
    }
    const keyed = new KeyedTable(this.kernels, this.style, table, timing, rest);
    known.push(keyed);
    return keyed;
  }

  private unlessAtRest(
    channel: Channel | undefined,
    kind: ChannelKind,
    timing: StoredTiming,
    rest: Vector3,
  ): KeyedTable | undefined {
    if (!channel) return undefined;
    const neutral = kind === 'scale' ? 1 : 0;
    for (let at = 0; at < channel.length; at++)
      if (channel[at] !== neutral) return this.keyed(channel, kind, timing, rest);
    return undefined;
  }
}
