// Chooses how coarsely each table is stored: estimate, decode, measure, and tighten where the bound fails.
import { ByteReader } from '../../runtime/byte-reader.js';
import { DRAW_TABLES, SECTION, type Loss } from '../../runtime/format.js';
import { RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import { readQuantised } from '../../runtime/read-quantised.js';
import { CHANNEL_KINDS, type BakedEntity, type Channel, type Clip, type Pose } from '../../runtime/tables.js';
import type { ExportSource } from '../exporter.js';
import { ErrorGauge } from '../model-error.js';
import { measurePose, type Measurement } from './measure-pose.js';
import type { TablePool } from './table-pool.js';
import { writeQuantised } from './write-quantised.js';

/** What is shrunk to nothing in one clip may show in a blend, so it counts as one unit large at least. */
const LEAST_LEVERAGE = { position: 1, rotation: RADIANS_PER_DEGREE, scale: 1 };
/** A failing table's step shrinks by the excess and then by this, so that one more try usually holds. */
const TIGHTENING = 0.8;

/** One distinct moving channel. */
class Candidate {
  /** 0 keeps it exact. */
  step = Infinity;
  /** Absent while it is kept exact. */
  bytes?: Uint8Array;
  decoded: Channel;

  constructor(readonly exact: Channel) {
    this.decoded = exact;
  }

  encode(): void {
    const frames = this.exact.length / 3;
    this.bytes = this.step > 0 ? writeQuantised(this.exact, this.step) : undefined;
    this.decoded = this.bytes ? readQuantised(new ByteReader(this.bytes, SECTION.bytes), frames) : this.exact;
  }
}

/** One geometry in one clip, with the moving channels that place it. The clip's own scale is bone -1. */
interface Trial {
  readonly clip: Clip;
  readonly pose: Pose;
  readonly gauge: ErrorGauge;
  readonly uses: readonly { bone: number; kind: (typeof CHANNEL_KINDS)[number]; candidate: Candidate }[];
  result?: Measurement;
}

export interface ErrorBound {
  /** In model units. */
  readonly tolerance: number;
  /** The shapes at whose corners it holds. */
  readonly geometries: ExportSource['geometries'];
}

export interface Quantised {
  /** By the index in the pool; tables that stay exact are left out. */
  readonly tables: ReadonlyMap<number, Uint8Array>;
  readonly loss: Loss;
}

export function quantise(
  baked: BakedEntity,
  pool: TablePool,
  { tolerance, geometries }: ErrorBound,
): Quantised {
  const candidates = new Map<number, Candidate>();
  const trials = listTrials(baked, geometries, pool, candidates);
  for (const trial of trials) shareTolerance(trial, tolerance);
  // Colours and texture offsets have no place in model space, so a table that one of them shares stays exact.
  for (const draw of baked.clips.flatMap(({ poses }) => poses.flatMap(({ draws }) => draws))) {
    for (const [name] of DRAW_TABLES) {
      const shared = draw[name] && candidates.get(pool.indexOf(draw[name]));
      if (shared) shared.step = 0;
    }
  }

  // It ends: each round shrinks a step, a step that is too fine makes its table exact, and exact has no error.
  const decoded = (channel: Channel): Channel => candidates.get(pool.indexOf(channel))?.decoded ?? channel;
  for (let changed = new Set(candidates.values()); changed.size > 0;) {
    for (const candidate of changed) candidate.encode();
    const tighter = new Map<Candidate, number>();
    for (const trial of trials) {
      if (!trial.uses.some(({ candidate }) => changed.has(candidate))) continue;
      trial.result = measurePose(trial.gauge, trial.clip, trial.pose, decoded, tolerance);
      if (trial.result.error > tolerance) blame(trial, trial.result, tolerance, tighter);
    }
    for (const [candidate, factor] of tighter) candidate.step *= factor;
    changed = new Set(tighter.keys());
  }

  const tables = new Map<number, Uint8Array>();
  for (const [index, { bytes }] of candidates) if (bytes) tables.set(index, bytes);
  return { tables, loss: worstOf(trials, tolerance) };
}

/** Poses that are the same in several clips are tried once. */
function listTrials(
  baked: BakedEntity,
  geometries: ErrorBound['geometries'],
  pool: TablePool,
  candidates: Map<number, Candidate>,
): Trial[] {
  const gauges = new Map<string, ErrorGauge>();
  const trials = new Map<string, Trial>();
  for (const clip of baked.clips) {
    for (const pose of clip.poses) {
      const uses: Trial['uses'][number][] = [];
      let key = '';
      for (const track of [{ bone: -1, scale: clip.scale }, ...pose.tracks] as Pose['tracks']) {
        for (const kind of CHANNEL_KINDS) {
          const channel = track[kind];
          if (!channel) continue;
          const index = pool.indexOf(channel);
          key += `${track.bone}${kind}${index} `;
          if (channel.length === 3) continue;
          const candidate = candidates.get(index) ?? new Candidate(channel);
          candidates.set(index, candidate);
          uses.push({ bone: track.bone, kind, candidate });
        }
      }
      key += `:${pose.geometry}`;
      if (uses.length === 0 || trials.has(key)) continue;
      const gauge =
        gauges.get(pose.geometry) ??
        new ErrorGauge(baked.skeletons.get(pose.geometry) ?? [], geometries.get(pose.geometry));
      gauges.set(pose.geometry, gauge);
      trials.set(key, { clip, pose, gauge, uses });
    }
  }
  return [...trials.values()];
}

/** A first step for each channel, from its leverage and from how many others move the same corners. */
function shareTolerance({ clip, pose, gauge, uses }: Trial, tolerance: number): void {
  const { bones } = gauge;
  // Indexed by bone + 1: first the channels from the root down to a bone, then on to its worst leaf.
  const chain = new Float64Array(bones.length + 1);
  for (const { bone } of uses) chain[bone + 1]++;
  bones.forEach(({ parent }, bone) => (chain[bone + 1] += chain[parent + 1]));
  for (let bone = bones.length - 1; bone >= 0; bone--) {
    const above = bones[bone].parent + 1;
    chain[above] = Math.max(chain[above], chain[bone + 1]);
  }

  const leverage = gauge.leverage(pose, clip.scale);
  for (const { bone, kind, candidate } of uses) {
    const lever = Math.max(bone < 0 ? leverage.modelScale : leverage[kind][bone], LEAST_LEVERAGE[kind]);
    // Errors along a chain partly cancel: n of them add up to about the square root of n.
    const step = tolerance / Math.sqrt(chain[bone + 1]) / lever;
    // Where a pose is not finite there is no estimate, and nothing to measure against.
    candidate.step = step > 0 ? Math.min(candidate.step, step) : 0;
  }
}

/** Notes by how much to shrink the step of each channel that has a failing bone beneath it. */
function blame(
  { gauge, uses }: Trial,
  result: Measurement,
  tolerance: number,
  tighter: Map<Candidate, number>,
): void {
  const beneath = result.excess.slice();
  for (let bone = beneath.length - 1; bone >= 0; bone--) {
    const { parent } = gauge.bones[bone];
    if (parent >= 0) beneath[parent] = Math.max(beneath[parent], beneath[bone]);
  }
  for (const { bone, candidate } of uses) {
    const error = bone < 0 ? result.error : beneath[bone];
    if (error === 0 || !candidate.bytes) continue;
    tighter.set(candidate, Math.min(tighter.get(candidate) ?? 1, (TIGHTENING * tolerance) / error));
  }
}

function worstOf(trials: readonly Trial[], tolerance: number): Loss {
  let worst: Loss = { tolerance, error: 0, clip: '', geometry: '', bone: '', time: 0 };
  for (const { clip, pose, gauge, result } of trials) {
    if (!result || result.error <= worst.error) continue;
    const { error, time } = result;
    worst = {
      tolerance,
      error,
      clip: clip.name,
      geometry: pose.geometry,
      bone: gauge.bones[result.bone].name,
      time,
    };
  }
  return worst;
}
