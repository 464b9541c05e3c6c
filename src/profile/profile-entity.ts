import { bakeEntity } from '../bake/bake-entity.js';
import type { TableArena } from '../bake/table-arena.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Attachments } from '../link/actors.js';
import type { Entity, Expression, Geometry, Place } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { clipMatcher } from '../plan/clip-names.js';
import type { ClipOptions } from '../plan/options.js';
import type { Usage } from '../select/unused-options.js';
import { sum } from '../util/lists.js';
import { advise, spellOut } from './advice/advise.js';
import type { Sharing } from './advice/sharing.js';
import { breakDown } from './breakdown.js';
import { hasEntityFile } from './instrument.js';
import { clipMeasurer, type Measured } from './measure.js';
import type {
  ClipCost,
  ClipProfile,
  ClipSummary,
  EntityProfile,
  EntitySummary,
  ExpressionCost,
  Located,
  OneOffCost,
} from './report.js';
import { heaviestFirst, rounded } from './report.js';
import { Sites } from './sites.js';

const RESTING_CLIP = 'scenario/idle';

export interface EntityOutcome {
  /** Absent if no clip matches `--clip`, or none could be played. */
  readonly summary?: EntitySummary;
  readonly profile?: EntityProfile;
  readonly diagnostics: readonly Diagnostic[];
  readonly usage?: Usage;
}

export interface Detail {
  readonly sharing: Sharing;
  isWanted(summary: EntitySummary): boolean;
}

/** Bakes an entity to time it, and then plays each clip again to count. It gives a whole profile only if `detail` wants one. */
export function profileEntity(
  entity: Entity,
  chosen: ClipOptions,
  attachments: Attachments,
  detail: Detail,
  arena: TableArena,
): EntityOutcome {
  // The report speaks of each animation and state by its full name, whatever a config file asks of a bake.
  const plainClips = { inContext: false, distinct: false, shortNames: false };
  const options = {
    ...chosen,
    ...plainClips,
    clips: chosen.clips.length > 0 ? [...chosen.clips, RESTING_CLIP] : [],
  };
  const start = performance.now();
  const { baked, geometries, diagnostics, inputsRead, runs } = bakeEntity(
    entity,
    options,
    attachments,
    arena,
  );
  const bakeMs = Number((performance.now() - start).toFixed(1));

  const names = baked.clips.map(({ name }) => name);
  const matchedGlobs = chosen.clips.filter((glob) => names.some(clipMatcher([glob])));
  const outcome = { diagnostics, usage: { id: entity.id, inputsRead, matchedGlobs } };
  const isChosen = clipMatcher(chosen.clips);
  if (!names.includes(RESTING_CLIP) || !names.some(isChosen)) return outcome;

  const sites = new Sites([
    entity,
    ...(attachments.holder ? [attachments.holder] : []),
    ...(attachments.worn ?? []),
  ]);
  const measure = clipMeasurer(entity, options, attachments, sites);
  const all = baked.clips.map((clip) => measure(clip, runs.get(clip.name)!));
  const resting = all[names.indexOf(RESTING_CLIP)];
  const clips = all.filter(({ clip }) => isChosen(clip.name)).sort(heaviestFirst);
  const rivals = rivalsAmong(clips, entity);
  const [worst] = rivals;

  const advice = advise({ entity, sites, clips, rivals, resting });

  const summary: EntitySummary = {
    id: entity.id,
    kind: entity.kind,
    opsPerFrame: worst.opsPerFrame,
    bakeMs,
    worst: clipSummary(entity, worst, geometries),
    resting: clipSummary(entity, resting, geometries),
    advice: advice.map((each) => each.summary),
  };
  if (!detail.isWanted(summary)) return { ...outcome, summary };

  const withBreakdown = (clip: ClipSummary, measured: Measured): ClipProfile => ({
    ...clip,
    breakdown: breakDown(entity, measured, sites),
  });
  const worstProfile = withBreakdown(summary.worst, worst);
  const { file, line } = locate(entity.place);
  const profile: EntityProfile = {
    id: entity.id,
    kind: entity.kind,
    file,
    line,
    opsPerFrame: worst.opsPerFrame,
    bakeMs,
    worst: worstProfile,
    resting: resting === worst ? worstProfile : withBreakdown(summary.resting, resting),
    clips: clips.map(clipCost),
    expressions: expressionCosts(worst, sites),
    oneOff: oneOffCosts(all, sites),
    advice: advice.map((each) => spellOut(each, detail.sharing)),
  };
  return { ...outcome, summary, profile };
}

/** The clips that may be the worst: those of the whole entity, unless none is chosen or code plays its animations. */
function rivalsAmong(clips: readonly Measured[], entity: Entity): readonly Measured[] {
  const whole = clips.filter(({ settings }) => !settings.subject?.animation);
  const playsItself = hasEntityFile(entity) && entity.animate.length + entity.legacyControllers.length > 0;
  return playsItself && whole.length > 0 ? whole : clips;
}

function clipCost({ clip, opsPerFrame, molangOpsPerFrame, keyframeOpsPerFrame }: Measured): ClipCost {
  return { clip: clip.name, reached: clip.reached, opsPerFrame, molangOpsPerFrame, keyframeOpsPerFrame };
}

function clipSummary(
  entity: Entity,
  measured: Measured,
  geometries: ReadonlyMap<string, Geometry>,
): ClipSummary {
  const { clip, frames, counts } = measured;
  // With no geometry, the clip's skeleton is only a stand-in.
  const poses = entity.geometries.size > 0 ? clip.poses : [];
  const bones = poses.flatMap(({ geometry }) => geometries.get(geometry)!.bones);
  const total = (tally: 'evaluations' | 'costlyCalls' | 'loopPasses'): number =>
    rounded(sum([...counts.expressions.values()], (each) => each[tally]));
  return {
    ...clipCost(measured),
    evaluationsPerFrame: total('evaluations'),
    costlyCallsPerFrame: total('costlyCalls'),
    loopPassesPerFrame: total('loopPasses'),
    bones: bones.length,
    cubes: sum(bones, ({ cubes }) => cubes.length),
    polygons: sum(bones, ({ polyMesh }) => polyMesh?.polygons.length ?? 0),
    inputs: clip.inputs,
    frames,
  };
}

function located({ text, place }: Expression, sites: Sites): Located {
  return { source: text, ...locate(place), where: sites.describe(place) };
}

function expressionCosts({ counts }: Measured, sites: Sites): ExpressionCost[] {
  return [...counts.expressions.values()]
    .map(({ expression, operations, evaluations, costlyCalls, loopPasses }) => ({
      ...located(expression, sites),
      opsPerFrame: rounded(operations),
      evaluationsPerFrame: rounded(evaluations),
      costlyCallsPerFrame: rounded(costlyCalls),
      loopPassesPerFrame: rounded(loopPasses),
    }))
    .sort((a, b) => heaviestFirst(a, b) || b.costlyCallsPerFrame - a.costlyCallsPerFrame);
}

function oneOffCosts(clips: readonly Measured[], sites: Sites): OneOffCost[] {
  const heaviest = new Map<Place, { expression: Expression; operations: number }>();
  for (const [place, run] of clips.flatMap(({ counts }) => [...counts.oneOff])) {
    if (run.operations > (heaviest.get(place)?.operations ?? 0)) heaviest.set(place, run);
  }
  return [...heaviest.values()]
    .map(({ expression, operations }) => ({ ...located(expression, sites), opsPerRun: rounded(operations) }))
    .sort((a, b) => b.opsPerRun - a.opsPerRun);
}
