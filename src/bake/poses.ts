import type { Geometry } from '../pack/model.js';
import type { Take } from '../plan/program.js';
import type { Channel, ClipEvent, Pose, Track } from '../runtime/tables.js';
import { DrawReader, type DrawnGeometry } from './draws.js';
import { graft } from './graft.js';
import type { Member } from './link/cast.js';
import { MODEL_SCALE_CHANNEL } from './link/render.js';
import type { Recording } from './recording.js';
import { slotsOf } from './rig.js';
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

  /** `geometries` gathers every geometry that a pose names. */
  constructor(
    private readonly stage: EntityStage,
    private readonly geometries: Map<string, Geometry>,
  ) {
    const { cast, outputs, compiler } = stage.program;
    this.readers = cast.map(
      (member, index) => new DrawReader(member, outputs.draws[index], compiler.symbols),
    );
  }

  record(take: Take, frameCount: number): Tables {
    const { stage } = this;
    const { cast } = stage.program;
    const first = stage.record(take, frameCount);
    const drawn = this.readers.map((reader) => reader.read(first));

    // The render controllers choose after the pose is made, so another choice than the default runs again.
    const recordingFor = (index: number, geometry: Geometry): Recording => {
      if (!stage.dependsOnGeometry) return first;
      const choice = drawn.map(([main], at) => (at === index ? geometry : main.geometry));
      return choice.every((one, at) => one === stage.defaultGeometries[at])
        ? first
        : stage.record(take, frameCount, choice);
    };
    const poses: Pose[] = [];
    cast.forEach((member, index) => {
      for (const one of drawn[index]) {
        const pose = {
          geometry: one.geometry.id,
          tracks: tracksOf(member, one, recordingFor(index, one.geometry)),
          draws: one.draws,
        };
        if (index === 0) this.geometries.set(pose.geometry, one.geometry);
        poses.push(index === 0 ? pose : this.onHolder(pose, one.geometry, poses[0], first));
      }
    });
    return {
      scale: first.channel(MODEL_SCALE_CHANNEL, 1) ?? UNSCALED,
      poses,
      events: this.eventsOf(first, take.step),
    };
  }

  /** A skeleton cannot change within a clip, so bindings are read at frame 0. */
  private onHolder(pose: Pose, geometry: Geometry, holderPose: Pose, recording: Recording): Pose {
    const { outputs, compiler } = this.stage.program;
    const holder = this.geometries.get(holderPose.geometry)!;
    const targets = geometry.bones.map((bone) => {
      const binding = outputs.bindings.get(bone);
      return binding && compiler.symbols.textOf(recording.series(binding)[0]);
    });
    const grafted = graft(geometry, holder, targets);
    if (!this.geometries.has(grafted.id)) this.geometries.set(grafted.id, grafted);
    const moved = (bone: number): number => bone + holder.bones.length;
    const carried = holderPose.tracks
      .map((track) => ({ ...track, visible: undefined }))
      .filter((track) => track.position ?? track.rotation ?? track.scale);
    return {
      geometry: grafted.id,
      tracks: [...carried, ...pose.tracks.map((track) => ({ ...track, bone: moved(track.bone) }))],
      draws: pose.draws.map((draw) =>
        draw.hiddenBones ? { ...draw, hiddenBones: draw.hiddenBones.map(moved) } : draw,
      ),
    };
  }

  private eventsOf({ events }: Recording, step: number): ClipEvent[] {
    const kinds = this.stage.program.workspace.events;
    const list: ClipEvent[] = [];
    // Rounded, so that frame 3 at 30 fps reads 0.1 and the last frame is never past the end.
    for (let at = 0; at < events.length; at += 2)
      list.push({ time: Math.floor(events[at] * step * 1e9 + 1e-3) / 1e9, ...kinds[events[at + 1]] });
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
