import type { LinkedActor } from '../link/actors.js';
import { MODEL_SCALE_CHANNEL } from '../link/render.js';
import type { Geometry } from '../pack/model.js';
import type { ClipPlan } from '../plan/clip-plan.js';
import type { RunSettings } from '../plan/simulator.js';
import type { Channel, ClipEvent, Pose, Track } from '../runtime/tables.js';
import { attachSkeleton, onHolder } from './attach-skeleton.js';
import { DrawReader, type DrawnGeometry } from './draws.js';
import type { Recording } from './recording.js';
import { slotsOf, type GeometryChoice } from './rest-pose.js';
import type { VmSimulator } from './vm-simulator.js';

export interface Tables {
  readonly scale: Channel;
  readonly poses: readonly Pose[];
  readonly events: readonly ClipEvent[];
}

const UNSCALED: Channel = Float32Array.of(1, 1, 1);

/** Records runs, and sorts what the VM made into a pose for each geometry drawn. */
export class PoseRecorder {
  private readonly readers: readonly DrawReader[];
  private readonly shared = new Map<string, Tables>();

  /** `geometries` gathers every geometry that a pose names. */
  constructor(
    private readonly simulator: VmSimulator,
    private readonly geometries: Map<string, Geometry>,
  ) {
    const { actors, outputs, compiler } = simulator.program;
    this.readers = actors.map(
      (actor, index) => new DrawReader(actor, outputs.draws[index], compiler.symbols, outputs.channels),
    );
  }

  tablesOf({ settings, frameCount, sharedAs }: ClipPlan): Tables {
    if (sharedAs === undefined) return this.record(settings, frameCount);
    if (!this.shared.has(sharedAs)) this.shared.set(sharedAs, this.record(settings, frameCount));
    return this.shared.get(sharedAs)!;
  }

  record(settings: RunSettings, frameCount: number): Tables {
    const { simulator } = this;
    const { actors } = simulator.program;
    const first = simulator.record(settings, frameCount);
    const drawn = this.readers.map((reader) => reader.read(first));

    // The render controllers choose after the pose is made, so any choice but the default one runs again.
    const recordingFor = (actor: number, choice: GeometryChoice): Recording => {
      if (!simulator.dependsOnGeometry) return first;
      const geometryChoices = drawn.map(([main], at): GeometryChoice => (at === actor ? choice : main));
      const isDefault = geometryChoices.every(
        ({ geometry, hosts }, at) => !hosts && geometry === simulator.defaultGeometryChoices[at].geometry,
      );
      return isDefault ? first : simulator.record(settings, frameCount, geometryChoices);
    };
    const poses = drawn[0].map((one): Pose => {
      this.geometries.set(one.geometry.id, one.geometry);
      return {
        geometry: one.geometry.id,
        tracks: tracksOf(actors[0], one, recordingFor(0, one)),
        draws: one.draws,
      };
    });
    for (let actor = 1; actor < actors.length; actor++) {
      for (const one of drawn[actor]) {
        const holder = drawn[0][0].geometry;
        const { geometry, hosts } = attachSkeleton(
          one.geometry,
          holder,
          this.bindingsOf(one.geometry, first),
        );
        this.geometries.set(geometry.id, geometry);
        const tracks = tracksOf(actors[actor], one, recordingFor(actor, { geometry: one.geometry, hosts }));
        poses.push(
          onHolder({ geometry: geometry.id, tracks, draws: one.draws }, poses[0], holder.bones.length),
        );
      }
    }
    return {
      scale: first.channel(MODEL_SCALE_CHANNEL, 1) ?? UNSCALED,
      poses,
      events: this.eventsOf(first, settings.step),
    };
  }

  /** A skeleton cannot change within a clip, so bindings are read at frame 0. */
  private bindingsOf({ bones }: Geometry, recording: Recording): (string | undefined)[] {
    const { outputs, compiler } = this.simulator.program;
    return bones.map((bone) => {
      const binding = outputs.bindings.get(bone);
      return binding && compiler.symbols.textOf(recording.series(binding)[0]);
    });
  }

  private eventsOf({ events }: Recording, step: number): ClipEvent[] {
    const kinds = this.simulator.program.workspace.events;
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
  actor: LinkedActor,
  { geometry, visible: flags }: DrawnGeometry,
  recording: Recording,
): Track[] {
  const slots = slotsOf(actor, geometry);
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
