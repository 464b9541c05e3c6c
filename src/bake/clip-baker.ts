import { Refusal } from '../diagnostics/diagnostic.js';
import type { InputMap } from '../game/inputs.js';
import type { Geometry } from '../pack/model.js';
import type { ClipRequest } from '../plan/clip-list.js';
import { withTruePeriod, type ClipPlan } from '../plan/clip-plan.js';
import type { ClipOptions } from '../plan/options.js';
import { Planner } from '../plan/planner.js';
import type { Clip } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import { lookDifferent } from './compare-tables.js';
import { finishClip } from './finish-clip.js';
import { PoseRecorder } from './poses.js';
import { sizeOfSeam } from './seams.js';
import type { VmSimulator } from './vm-simulator.js';

/** Roughly in degrees, a jump that is worth a much longer clip. */
const LARGE_SEAM = 20;

export interface BakedClip {
  readonly plan: ClipPlan;
  readonly clip: Clip;
}

/** Plans and records clips on one linked program. */
export class ClipBaker {
  private readonly recorder: PoseRecorder;
  /** By the longest length that they choose. */
  private readonly planners = new Map<number | undefined, Planner>();

  /** `geometries` gathers every geometry that a clip draws. */
  constructor(
    readonly simulator: VmSimulator,
    private readonly options: ClipOptions,
    private readonly set: InputMap,
    private readonly geometries: Map<string, Geometry>,
  ) {
    this.recorder = new PoseRecorder(simulator, geometries);
  }

  plan(request: ClipRequest, maxDuration = this.options.maxDuration): ClipPlan {
    const create = () => new Planner(this.simulator, { ...this.options, maxDuration }, this.set);
    return remembered(this.planners, maxDuration, create).plan(request);
  }

  /** A loop whose baked values jump far is recorded again, to its true period, if that mends it. */
  record(plan: ClipPlan): BakedClip {
    const baked = this.recordAsPlanned(plan);
    const seam = sizeOfSeam(baked.clip.seam);
    if (seam < LARGE_SEAM) return baked;
    try {
      const longer = withTruePeriod(plan, this.options);
      const again = longer && this.recordAsPlanned(longer);
      return again && sizeOfSeam(again.clip.seam) < seam / 4 ? again : baked;
    } catch (thrown) {
      // The shorter clip is within the limits, and says that it has a seam.
      if (thrown instanceof Refusal) return baked;
      throw thrown;
    }
  }

  /** Whether a clip shows anything that the entity would not show at rest, over the same frames. */
  differsFromRest({ plan, clip }: BakedClip): boolean {
    const settings = {
      ...plan.settings,
      inputs: this.set,
      subject: undefined,
      heldState: undefined,
      alone: false,
    };
    // It may draw a geometry that no clip does, which then has no place among the entity's.
    const geometries = new Map<string, Geometry>();
    const atRest = new PoseRecorder(this.simulator, geometries).record(settings, plan.frameCount);
    return lookDifferent(atRest, clip, geometries);
  }

  private recordAsPlanned(plan: ClipPlan): BakedClip {
    return { plan, clip: finishClip(plan, this.recorder.tablesOf(plan), this.geometries) };
  }
}
