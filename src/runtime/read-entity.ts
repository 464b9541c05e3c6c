import type { ByteReader } from './byte-reader.js';
import { CLIP, DRAW, DRAW_TABLES, LOOP_MODES, TRACK, TRACK_MASKS } from './format.js';
import type { Table } from './read-tables.js';
import type {
  BakedEntity,
  Bone,
  Clip,
  ClipEvent,
  Draw,
  Flags,
  Pose,
  Seam,
  Steps,
  Timing,
  Track,
  Vector3,
} from './tables.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
type Skeleton = readonly [geometry: string, bones: readonly Bone[]];

/** Reads the entity's section. Every index and table length is checked here, so sampling needs no checks. */
export class EntityReader {
  private skeletons: readonly Skeleton[] = [];
  /** Of the clip that is being read. */
  private frameCount = 1;

  constructor(
    private readonly source: ByteReader,
    private readonly texts: readonly string[],
    private readonly tables: readonly Table[],
  ) {}

  entity(): BakedEntity {
    const { source } = this;
    const id = this.text();
    const kind = this.text() as BakedEntity['kind'];
    this.skeletons = source.list(() => [this.text(), source.list((index) => this.bone(index))]);
    const skeletons = new Map(this.skeletons);
    if (skeletons.size < this.skeletons.length) throw source.fault('two skeletons have one name');
    const clips = source.list(() => this.clip());
    source.finish();
    return { id, kind, skeletons, clips };
  }

  private bone(index: number): Bone {
    const name = this.text();
    const parent = this.source.below(index + 1, "a bone's parent") - 1;
    const bone = { name, parent, pivot: this.vector(), rotation: this.vector() };
    const locators = this.source.list(() => ({
      name: this.text(),
      offset: this.vector(),
      rotation: this.vector(),
    }));
    return locators.length > 0 ? { ...bone, locators } : bone;
  }

  private clip(): Clip {
    const { source } = this;
    const name = this.text();
    const duration = this.seconds();
    this.frameCount = source.uint();
    if (this.frameCount === 0 || this.frameCount >= 2 ** 31) throw source.fault('a frame count is invalid');
    return {
      name,
      duration,
      frameCount: this.frameCount,
      loop: source.oneOf(LOOP_MODES, 'a loop mode'),
      timing: this.text() as Timing,
      warmup: this.seconds(),
      ...this.findings(),
      inputs: Object.fromEntries(source.list(() => [this.text(), this.text()])),
      scale: this.floats(3),
      poses: source.list(() => this.pose()),
      events: source.list(() => this.event()),
    };
  }

  private findings(): Pick<Clip, 'seamless' | 'seam' | 'reached' | 'unreachedBecause'> {
    const { source } = this;
    const flags = source.below(CLIP.reason * 2, "a clip's flags");
    const found: Writable<Partial<Clip>> = {};
    if (flags & (CLIP.seamless | CLIP.notSeamless)) found.seamless = (flags & CLIP.seamless) !== 0;
    if (flags & CLIP.seam) {
      found.seam = {
        bone: this.text(),
        channel: this.text() as Seam['channel'],
        gap: source.real(),
      };
    }
    if (flags & (CLIP.reached | CLIP.notReached)) found.reached = (flags & CLIP.reached) !== 0;
    if (flags & CLIP.reason) found.unreachedBecause = this.text();
    return found;
  }

  private pose(): Pose {
    const { source } = this;
    const [geometry, bones] = source.oneOf(this.skeletons, 'a skeleton');
    let bone = -1;
    const tracks = source.list(() => {
      const head = source.uint();
      bone += 1 + Math.floor(head / TRACK_MASKS);
      if (bone >= bones.length) throw source.fault("a track's bone is out of range");
      const track: Track = { bone };
      if (head & TRACK.position) track.position = this.floats(3);
      if (head & TRACK.rotation) track.rotation = this.floats(3);
      if (head & TRACK.scale) track.scale = this.floats(3);
      if (head & TRACK.visible) track.visible = this.flags();
      return track;
    });
    return { geometry, tracks, draws: source.list(() => this.draw(bones.length)) };
  }

  private draw(boneCount: number): Draw {
    const { source } = this;
    const draw: Writable<Draw> = {
      controller: this.text(),
      textures: source.list(() => this.steps()),
      materials: source.list(() => ({ bones: this.text(), material: this.steps() })),
    };
    const mask = source.below(DRAW.hiddenBones * 2, "a draw's mask");
    DRAW_TABLES.forEach(([name, width], bit) => {
      if (mask & (1 << bit)) draw[name] = this.floats(width);
    });
    if (mask & DRAW.active) draw.active = this.flags();
    if (mask & DRAW.hiddenBones)
      draw.hiddenBones = source.list(() => source.below(boneCount, 'a hidden bone'));
    return draw;
  }

  private steps(): Steps {
    return this.source.list(() => ({
      frame: this.source.below(this.frameCount, "a step's frame"),
      value: this.text(),
    }));
  }

  private event(): ClipEvent {
    const event = { time: this.seconds(), type: this.text() as ClipEvent['type'], name: this.text() };
    const locator = this.source.below(this.texts.length + 1, "an event's locator");
    return locator > 0 ? { ...event, locator: this.texts[locator - 1] } : event;
  }

  private floats(width: number): Float32Array {
    const table = this.table(width);
    if (table instanceof Float32Array) return table;
    throw this.source.fault('a table holds flags where numbers belong');
  }

  private flags(): Flags {
    const table = this.table(1);
    if (table instanceof Uint8Array) return table;
    throw this.source.fault('a table holds numbers where flags belong');
  }

  private table(width: number): Table {
    const table = this.source.oneOf(this.tables, 'a table');
    if (table.length === width || table.length === width * this.frameCount) return table;
    throw this.source.fault('a table is not as long as its clip');
  }

  private seconds(): number {
    const value = this.source.real();
    if (value >= 0 && value < Infinity) return value;
    throw this.source.fault('a time is negative or not finite');
  }

  private vector(): Vector3 {
    return [this.source.real(), this.source.real(), this.source.real()];
  }

  private text(): string {
    return this.source.oneOf(this.texts, 'a text');
  }
}
