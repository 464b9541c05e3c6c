import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';

// The report, as `--json` prints it. A figure of work is a mean over the frames of a clip.

export const CAVEAT =
  "Neither the counts nor bonebake's own bake time is the game's frame time. " +
  'The counts are of the pack as written: use them to compare entities, lines and versions.';

export interface Work {
  /** The sum of the other two. */
  readonly opsPerFrame: number;
  readonly molangOpsPerFrame: number;
  /** Finding keys, interpolating, and adding each channel to the pose. */
  readonly keyframeOpsPerFrame: number;
}

export interface MolangCounts {
  readonly evaluationsPerFrame: number;
  readonly costlyCallsPerFrame: number;
  readonly loopPassesPerFrame: number;
}

export type PartKind =
  | 'entity'
  | 'script'
  | 'controller'
  | 'state'
  | 'animation'
  | 'renderController'
  | 'bone'
  | 'channel'
  | 'expression';

/** One node of a breakdown. Its figures include those of its parts, which come heaviest first. */
export interface BreakdownNode extends Work, Pick<Location, 'file' | 'line'> {
  readonly kind: PartKind;
  readonly name: string;
  readonly parts: readonly BreakdownNode[];
}

export interface ClipCost extends Work {
  readonly clip: string;
  /** Of a state: whether the entity was seen to get there by itself. */
  readonly reached?: boolean;
}

export interface ClipSummary extends ClipCost, MolangCounts {
  /** What differs from the resting inputs, as `--set` takes it. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly frames: number;
  /** Of the geometries drawn. They are no part of the operations. */
  readonly bones: number;
  readonly cubes: number;
  /** Those of `poly_mesh`. */
  readonly polygons: number;
}

export interface ClipProfile extends ClipSummary {
  readonly breakdown: readonly BreakdownNode[];
}

export interface Located extends Location {
  readonly source: string;
  /** Where it stands, in the pack's own names, such as `walk > head > rotation.x`. */
  readonly where: string;
}

export interface ExpressionCost extends Located, MolangCounts {
  readonly opsPerFrame: number;
}

export interface OneOffCost extends Located {
  readonly opsPerRun: number;
}

/** A change to the value at `path` of `file`. */
export type Edit = Location &
  (
    | {
        readonly action: 'replace-text';
        /** Where `from` starts in the string, from 0. */
        readonly offset: number;
        readonly from: string;
        readonly to: string;
      }
    | { readonly action: 'set'; readonly value: string | number | readonly number[] }
    | { readonly action: 'append'; readonly value: string }
    | { readonly action: 'delete' }
    | { readonly action: 'delete-keys'; readonly times: readonly number[] }
  );

export type AdviceKind = 'repeated-term' | 'constant-expression' | 'missing-bone' | 'needless-keys';

export interface AdviceSummary {
  readonly kind: AdviceKind;
  /** The operations a frame that `clip` loses. That is the worst clip, unless it saves nothing there. */
  readonly saving: number;
  readonly clip: string;
  /** What the entity's `opsPerFrame` loses. It is less than `saving` where another clip becomes the worst. */
  readonly entitySaving: number;
  /** Below 0 where the change adds work at rest. */
  readonly restingSaving: number;
}

export interface Advice extends AdviceSummary, Location {
  readonly message: string;
  readonly edits: readonly Edit[];
}

/** What the ranking needs. It points at no lines, and finding those is most of the work of a whole profile. */
export interface EntitySummary {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** That of `worst`. */
  readonly opsPerFrame: number;
  readonly worst: ClipSummary;
  readonly resting: ClipSummary;
  /** Measured, so the only figure that differs between runs. */
  readonly bakeMs: number;
  readonly advice: readonly AdviceSummary[];
}

export interface EntityProfile extends EntitySummary, Location {
  readonly worst: ClipProfile;
  readonly resting: ClipProfile;
  readonly clips: readonly ClipCost[];
  /** Those that run in the worst clip. */
  readonly expressions: readonly ExpressionCost[];
  readonly oneOff: readonly OneOffCost[];
  readonly advice: readonly Advice[];
}

export interface Profile {
  readonly inputs: readonly string[];
  readonly bases: readonly string[];
  /** Every entity, heaviest first. */
  readonly ranking: readonly EntitySummary[];
  /** As many of the heaviest as were asked for. */
  readonly entities: readonly EntityProfile[];
  readonly diagnostics: readonly Diagnostic[];
}

/** To a thousandth of an operation, which hides the noise of summing in another order. */
export const rounded = (figure: number): number => Math.round(figure * 1000) / 1000 + 0;

export const workOf = (molang: number, keyframes: number): Work => ({
  opsPerFrame: rounded(molang + keyframes),
  molangOpsPerFrame: rounded(molang),
  keyframeOpsPerFrame: rounded(keyframes),
});

export const heaviestFirst = (a: { opsPerFrame: number }, b: { opsPerFrame: number }): number =>
  b.opsPerFrame - a.opsPerFrame;
