import { VmSimulator } from '../bake/vm-simulator.js';
import type { Limits } from '../diagnostics/limits.js';
import type { Attachments } from '../link/actors.js';
import { link } from '../link/link.js';
import type { PlayerNode, StateNode } from '../link/program.js';
import { TALLIES, type Tally } from '../molang/scope.js';
import type { Animation, Entity, Expression, Place } from '../pack/model.js';
import type { DryRun, RunSettings } from '../plan/simulator.js';
import { threadMachine } from '../vm/machine.js';
import { branchesOnPose, instrument, probed } from './instrument.js';
import type { Sites } from './sites.js';

export type ExpressionCounts = { readonly expression: Expression } & Readonly<Record<Tally, number>>;

/** Means for one frame of a clip, by the place of the expression or the animation. What never ran is absent. */
export interface Counts {
  readonly expressions: Map<Place, ExpressionCounts>;
  readonly posed: Map<Place, number>;
  /** How often the clock of a plain loop steps. */
  readonly stepped: Map<Place, number>;
  /** The operations of one run, for the scripts that run once; the warm-up's too. */
  readonly oneOff: Map<Place, { readonly expression: Expression; readonly operations: number }>;
}

/** The frames on which each reference plays, and on which each state is current or fading. */
export type Presence = Map<PlayerNode | StateNode, number>;

/** How the counters of an expression or an animation are read. It is the same in every clip. */
interface Role {
  readonly kind: 'steady' | 'runsOnce' | 'probe' | 'supplied';
  readonly isOfAnimation: boolean;
}

/** Counting adds instructions to every loop, which must not push one that bakes over the limit. */
const STEP_ALLOWANCE = 16;

/** Runs an entity on a program that counts. */
export class Meter {
  readonly simulator: VmSimulator;
  /** These two are in the order of the counters. */
  private readonly owners: readonly (Expression | Animation)[];
  private readonly roles: (Role | undefined)[];
  private readonly readings: Float64Array[] = [];

  constructor(
    entity: Entity,
    { holder, worn = [] }: Attachments,
    { limits, pinned }: { limits: Limits; pinned: ReadonlySet<string> },
    private readonly sites: Sites,
  ) {
    const program = link(instrument(entity), {
      limits: { ...limits, frameSteps: limits.frameSteps * STEP_ALLOWANCE },
      pinned,
      attachments: { holder: holder && instrument(holder), worn: worn.map(instrument) },
      profiled: true,
      skipsPoses: ![entity, holder ?? [], worn].flat().some((actor) => branchesOnPose(actor, limits)),
    });
    this.simulator = new VmSimulator(program);
    this.owners = [...program.workspace.sources.counters.keys()];
    this.roles = this.owners.map(() => undefined);
  }

  count(settings: RunSettings, frames: number): Counts {
    const dryRun = this.simulator.dryRun(settings);
    const [warm, started, lapped, ended] = [settings.warmupFrames, 1, frames - 1, 1].map((span, index) => {
      dryRun.advance(span);
      return this.readCounters(index);
    });

    const counts: Counts = {
      expressions: new Map(),
      posed: new Map(),
      stepped: new Map(),
      oneOff: new Map(),
    };
    for (let index = 0, first = 0; index < this.owners.length; index++, first += TALLIES.length) {
      if (ended[first] === 0) continue;
      const owner = this.owners[index];
      const { place } = owner;
      const { kind, isOfAnimation } = (this.roles[index] ??= roleOf(owner, this.sites));
      if (kind === 'supplied') continue;
      // An animation is counted over one lap from frame 0. For all else that frame is start-up, so its lap is one later.
      const from = isOfAnimation ? warm : started;
      const to = isOfAnimation ? lapped : ended;
      const evaluations = (to[first] - from[first]) / frames;
      if (kind === 'runsOnce' && 'text' in owner)
        counts.oneOff.set(place, { expression: owner, operations: ended[first + 1] / ended[first] });
      if (evaluations === 0) continue;
      if (kind === 'probe') counts.stepped.set(probed(place)!, evaluations);
      else if (!('text' in owner)) counts.posed.set(place, evaluations);
      else
        counts.expressions.set(place, {
          expression: owner,
          evaluations,
          operations: (to[first + 1] - from[first + 1]) / frames,
          costlyCalls: (to[first + 2] - from[first + 2]) / frames,
          loopPasses: (to[first + 3] - from[first + 3]) / frames,
        });
    }
    return counts;
  }

  /** Counters belong to definitions. This tells which of the references to each was at work. */
  presence(settings: RunSettings, frames: number): Presence {
    const presence: Presence = new Map();
    const dryRun = this.simulator.dryRun(settings);
    const tops = [...this.simulator.program.roots, ...(settings.subject ? [settings.subject] : [])];
    dryRun.advance(settings.warmupFrames);
    for (let frame = 0; frame <= frames; frame++) {
      dryRun.advance(1);
      notePresence(dryRun, tops, presence);
    }
    return presence;
  }

  /** Copies them into the reading of that number, which every clip uses anew. */
  private readCounters(reading: number): Float64Array {
    const { doubles, vm } = threadMachine();
    const first = vm.counters.value / Float64Array.BYTES_PER_ELEMENT;
    const count = this.owners.length * TALLIES.length;
    const counters = (this.readings[reading] ??= new Float64Array(count));
    counters.set(doubles.subarray(first, first + count));
    return counters;
  }
}

function roleOf(owner: Expression | Animation, sites: Sites): Role {
  const { place } = owner;
  if (!('text' in owner)) return { kind: 'steady', isOfAnimation: true };
  if (sites.isSupplied(owner)) return { kind: 'supplied', isOfAnimation: false };
  if (probed(place)) return { kind: 'probe', isOfAnimation: true };
  if (sites.runsOnce(place)) return { kind: 'runsOnce', isOfAnimation: false };
  return { kind: 'steady', isOfAnimation: sites.of(place).owner.kind === 'animation' };
}

function notePresence(dryRun: DryRun, players: readonly PlayerNode[], presence: Presence): void {
  for (const player of players) {
    if (!dryRun.isPlaying(player)) continue;
    presence.set(player, (presence.get(player) ?? 0) + 1);
    if (player.animation) continue;
    for (const state of [dryRun.currentState(player), dryRun.fadingState(player)]) {
      if (!state) continue;
      presence.set(state, (presence.get(state) ?? 0) + 1);
      notePresence(dryRun, state.players, presence);
    }
  }
}
