import { channelId, CLIP, DRAW, DRAW_TABLES, LOOP_MODES, TRACK, TRACK_MASKS } from '../../runtime/format.js';
import type { BakedEntity, Bone, Channel, Clip, Draw, Pose, Steps, Vector3 } from '../../runtime/tables.js';
import { ByteWriter } from './byte-writer.js';
import type { TablePool } from './table-pool.js';
import type { TextPool } from './text-pool.js';

/** Places in `CHANNEL_KINDS`. */
const [POSITION, ROTATION, SCALE] = [0, 1, 2];

/** Writes the entity's section, the mirror of `EntityReader`. Texts and tables go to their pools. */
export class EntitySectionWriter {
  /** The `channelId` of each channel that has been written and that moves. */
  readonly movingChannels = new Set<number>();
  private readonly out = new ByteWriter(4096);
  private readonly skeletonIndex = new Map<string, number>();
  private readonly writtenDraws = new Map<Draw, { start: number; end: number }>();

  constructor(
    private readonly texts: TextPool,
    private readonly tables: TablePool,
  ) {}

  entity({ id, kind, skeletons, clips }: BakedEntity): Uint8Array {
    this.text(id);
    this.text(kind);
    this.out.uint(skeletons.size);
    for (const [geometry, bones] of skeletons) {
      this.skeletonIndex.set(geometry, this.skeletonIndex.size);
      this.text(geometry);
      this.out.uint(bones.length);
      for (const bone of bones) this.bone(bone);
    }
    this.out.uint(clips.length);
    for (const clip of clips) this.clip(clip);
    return this.out.bytes;
  }

  private bone({ name, parent, pivot, rotation, locators = [] }: Bone): void {
    this.text(name);
    this.out.uint(parent + 1);
    this.vector(pivot);
    this.vector(rotation);
    this.out.uint(locators.length);
    for (const locator of locators) {
      this.text(locator.name);
      this.vector(locator.offset);
      this.vector(locator.rotation);
    }
  }

  private clip(clip: Clip): void {
    const { out } = this;
    this.text(clip.name);
    out.real(clip.duration);
    out.uint(clip.frameCount);
    out.uint(LOOP_MODES.indexOf(clip.loop));
    this.text(clip.timing);
    out.real(clip.warmup);
    this.findings(clip);

    const inputs = Object.keys(clip.inputs);
    out.uint(inputs.length);
    for (const name of inputs) {
      this.text(name);
      this.text(clip.inputs[name]);
    }
    this.channel(clip.scale, SCALE);
    out.uint(clip.poses.length);
    for (const pose of clip.poses) this.pose(pose);
    out.uint(clip.events.length);
    for (const { time, type, name, locator } of clip.events) {
      out.real(time);
      this.text(type);
      this.text(name);
      out.uint(locator === undefined ? 0 : this.texts.indexOf(locator) + 1);
    }
  }

  private findings({ seamless, seam, reached, unreachedBecause }: Clip): void {
    let flags = 0;
    if (seamless !== undefined) flags |= seamless ? CLIP.seamless : CLIP.notSeamless;
    if (seam) flags |= CLIP.seam;
    if (reached !== undefined) flags |= reached ? CLIP.reached : CLIP.notReached;
    if (unreachedBecause !== undefined) flags |= CLIP.reason;
    this.out.uint(flags);
    if (seam) {
      this.text(seam.bone);
      this.text(seam.channel);
      this.out.real(seam.gap);
    }
    if (unreachedBecause !== undefined) this.text(unreachedBecause);
  }

  private pose({ geometry, tracks, draws }: Pose): void {
    const { out, tables } = this;
    out.uint(this.skeletonIndex.get(geometry) ?? -1);
    out.uint(tracks.length);
    for (let index = 0, next = 0; index < tracks.length; index++) {
      const { bone, position, rotation, scale, visible } = tracks[index];
      const mask =
        (position ? TRACK.position : 0) |
        (rotation ? TRACK.rotation : 0) |
        (scale ? TRACK.scale : 0) |
        (visible ? TRACK.visible : 0);
      out.uint((bone - next) * TRACK_MASKS + mask);
      next = bone + 1;
      if (position) this.channel(position, POSITION);
      if (rotation) this.channel(rotation, ROTATION);
      if (scale) this.channel(scale, SCALE);
      if (visible) out.uint(tables.indexOf(visible));
    }
    out.uint(draws.length);
    for (const draw of draws) this.sharedDraw(draw);
  }

  private channel(channel: Channel, kind: number): void {
    const index = this.tables.indexOf(channel);
    this.out.uint(index);
    if (channel.length > 3) this.movingChannels.add(channelId(index, kind));
  }

  /** Most clips have the very draws of an earlier one, whose bytes then serve again. */
  private sharedDraw(draw: Draw): void {
    const { out } = this;
    const written = this.writtenDraws.get(draw);
    if (written) return out.repeat(written.start, written.end);
    const start = out.length;
    this.draw(draw);
    this.writtenDraws.set(draw, { start, end: out.length });
  }

  private draw(draw: Draw): void {
    const { out } = this;
    this.text(draw.controller);
    out.uint(draw.textures.length);
    for (const layer of draw.textures) this.steps(layer);
    out.uint(draw.materials.length);
    for (const { bones, material } of draw.materials) {
      this.text(bones);
      this.steps(material);
    }

    const floats = DRAW_TABLES.map((entry) => draw[entry[0]]);
    const mask = floats.reduce((bits, table, bit) => (table ? bits | (1 << bit) : bits), 0);
    out.uint(mask | (draw.active ? DRAW.active : 0) | (draw.hiddenBones ? DRAW.hiddenBones : 0));
    for (const table of floats) if (table) out.uint(this.tables.indexOf(table));
    if (draw.active) out.uint(this.tables.indexOf(draw.active));
    if (draw.hiddenBones) {
      out.uint(draw.hiddenBones.length);
      for (const bone of draw.hiddenBones) out.uint(bone);
    }
  }

  private steps(steps: Steps): void {
    this.out.uint(steps.length);
    for (const { frame, value } of steps) {
      this.out.uint(frame);
      this.text(value);
    }
  }

  private vector(vector: Vector3): void {
    for (let axis = 0; axis < 3; axis++) this.out.real(vector[axis]);
  }

  private text(text: string): void {
    this.out.uint(this.texts.indexOf(text));
  }
}
