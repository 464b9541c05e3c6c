import type { Geometry } from '../pack/model.js';
import type { ClipPlan } from '../plan/planner.js';
import type { Take } from '../plan/program.js';
import type { Channel, ClipEvent, Pose, Track } from '../runtime/tables.js';
import { DrawReader, type DrawnGeometry } from './draws.js';
import { graft, onHolder } from './graft.js';
import type { Member } from './link/cast.js';
import { MODEL_SCALE_CHANNEL } from './link/render.js';
import type { Recording } from './recording.js';
import { slotsOf, type Costume } from './rig.js';
import type { EntityStage } from './stage.js';

export interface Tables {
  readonly scale: Channel;
  readonly poses: readonly Pose[];
  readonly events: readonly ClipEvent[];
}

const UNSCALED: Channel = Float32Array.of(1, 1, 1);

/** Records takes, and sorts what the VM made into a pose for each geometry drawn. */
export class PoseRecorder {
  private readonly readers: readonly DrawReader[];
  private readonly shared = new Map<string, Tables>();

  /** `geometries` gathers every geometry that a pose names. */
  constructor(
    private readonly stage: EntityStage,
    private readonly geometries: Map<string, Geometry>,
  ) {
    const { cast, outputs, compiler } = stage.program;
    this.readers = cast.map(
      (member, index) => new DrawReader(member, outputs.draws[index], compiler.symbols, outputs.channels),
    );
  }

  tablesOf({ take, frameCount, sharedAs }: ClipPlan): Tables {
    if (sharedAs === undefined) return this.record(take, frameCount);
    if (!this.shared.has(sharedAs)) this.shared.set(sharedAs, this.record(take, frameCount));
    return this.shared.get(sharedAs)!;
  }

  record(take: Take, frameCount: number): Tables {
    const { stage } = this;
    const { cast } = stage.program;
    const first = stage.record(take, frameCount);
    const drawn = this.readers.map((reader) => reader.read(first));

    // The render controllers choose after the pose is made, so any choice but the default one runs again.
    const recordingFor = (member: number, costume: Costume): Recording => {
      if (!stage.dependsOnGeometry) return first;
      const costumes = drawn.map(([main], at): Costume => (at === member ? costume : main));
      const isDefault = costumes.every(
        ({ geometry, hosts }, at) => !hosts && geometry === stage.defaultCostumes[at].geometry,
      );
      return isDefault ? first : stage.record(take, frameCount, costumes);
    };
    const poses = drawn[0].map((one): Pose => {
      this.geometries.set(one.geometry.id, one.geometry);
      return {
        geometry: one.geometry.id,
        tracks: tracksOf(cast[0], one, recordingFor(0, one)),
        draws: one.draws,
      };
    });
    for (let member = 1; member < cast.length; member++) {
      for (const one of drawn[member]) {
        const holder = drawn[0][0].geometry;
        const { geometry, hosts } = graft(one.geometry, holder, this.bindingsOf(one.geometry, first));
        this.geometries.set(geometry.id, geometry);
        const tracks = tracksOf(cast[member], one, recordingFor(member, { geometry: one.geometry, hosts }));
        poses.push(
          onHolder({ geometry: geometry.id, tracks, draws: one.draws }, poses[0], holder.bones.length),
        );
      }
    }
    return {
      scale: first.channel(MODEL_SCALE_CHANNEL, 1) ?? UNSCALED,
      poses,
      events: this.eventsOf(first, take.step),
    };
  }

  /** A skeleton cannot change within a clip, so bindings are read at frame 0. */
  private bindingsOf({ bones }: Geometry, recording: Recording): (string | undefined)[] {
    const { outputs, compiler } = this.stage.program;
    return bones.map((bone) => {
      const binding = outputs.bindings.get(bone);
      return binding && compiler.symbols.textOf(recording.series(binding)[0]);
    });
  }

  private eventsOf({ events }: Recording, step: number): ClipEvent[] {
    const kinds = this.stage.program.workspace.events;
    const list: ClipEvent[] = [];
    // Rounded, so that frame 3 at 30 fps reads 0.1 and the last frame is never past the end.
    for (let at = 0; at < events.length; at += 2) {
      const time = Math.floor(events[at] * step * 1e9 + 1e-3) / 1e9;
      const { type, name, locator } = kinds[events[at + 1]];
      list.push(locator === undefined ? { time, type, name } : { time, type, name, locator });
    }
    return list;
  }
}

function tracksOf(
  member: Member,
  { geometry, visible: flags }: DrawnGeometry,
  recording: Recording,
): Track[] {
  const slots = slotsOf(member, geometry);
  const tracks: Track[] = [];
  for (let bone = 0; bone < slots.length; bone++) {
    const channel = slots[bone] * 3;
    const visible = flags[bone];
    if (channel < 0 && !visible) continue;
    const position = channel < 0 ? undefined : recording.channel(channel, 0);
    const rotation = channel < 0 ? undefined : recording.channel(channel + 1, 0);
    const scale = channel < 0 ? undefined : recording.channel(channel + 2, 1);
    if (position ?? rotation ?? scale ?? visible) tracks.push({ bone, position, rotation, scale, visible });
  }
  return tracks;
}
