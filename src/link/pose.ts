import { PROMINENCE } from '../game/prominence.js';
import type { Routine } from '../molang/compiler.js';
import type { Value } from '../molang/graph.js';
import type { Lowering } from '../molang/lower.js';
import { KEY_FRACTION } from '../molang/names.js';
import { Op } from '../molang/opcodes.js';
import { Slot } from '../molang/symbols.js';
import type { Animation, Channel, Expression, Keyframe, Molang, MolangVector } from '../pack/model.js';
import { CHANNEL_KINDS } from '../runtime/tables.js';
import { CONSTANTS } from '../vm/layout.js';
import type { LinkedActor } from './actors.js';
import { segmentsUsing, writeCurve } from './curves.js';
import type { Surroundings } from './sources.js';
import type { Workspace } from './workspace.js';

const { KEY_HEADER_WORDS, KEY_WORDS } = CONSTANTS;
const POSITION = CHANNEL_KINDS.indexOf('position');
const ROTATION = CHANNEL_KINDS.indexOf('rotation');
const SCALE = CHANNEL_KINDS.indexOf('scale');
const [PRE, POST] = [4, 8];
/** How near to a key Blockbench takes the time to be the key's own. */
const SNAP_SECONDS = 1 / 1200;

export interface LinkedPose {
  readonly routine: Routine;
  /** The address of its `Step`. */
  readonly step: number;
}

/** Compiles all of an animation's bones into one routine, so that they share their common terms. */
export function linkPose(
  workspace: Workspace,
  actor: LinkedActor,
  animation: Animation,
): LinkedPose | undefined {
  const { bones } = animation;
  if (!bones.some(({ name }) => actor.boneSlots.has(name.toLowerCase()))) return undefined;
  const channels: number[] = [];
  const relativeBones: number[] = [];
  const build = (lowering: Lowering): void => {
    const builder = new PoseBuilder(workspace, actor, lowering, channels);
    const counters = workspace.sources.countersOf(animation);
    if (counters !== undefined) lowering.graph.unique(Op.Count, counters, lowering.graph.constant(1));
    for (let index = 0; index < bones.length; index++) {
      const bone = bones[index];
      const slot = workspace.boneSlot(actor, bone.name);
      if (slot === undefined) continue;
      const position = driving(bone.position, 0);
      const rotation = driving(bone.rotation, 0);
      const scale = driving(bone.scale, 1);
      if (bone.relativeToEntity) relativeBones.push(bone.inheritsScale ? ~slot : slot);
      if (animation.overridePrevious && (position || rotation || scale))
        lowering.graph.unique(Op.ResetBone, slot);
      if (position) builder.channel(slot * 3 + POSITION, position);
      if (rotation) builder.channel(slot * 3 + ROTATION, rotation);
      if (scale) builder.channel(slot * 3 + SCALE, scale);
    }
  };
  const routine = workspace.sources.routine(animation.id, build, true);
  if (relativeBones.length > 0) workspace.readsRestPose = true;
  return { routine, step: workspace.step(routine, channels, relativeBones) };
}

/** The game drops a constant neutral channel as it loads, so that one overrides nothing. */
function driving(channel: Channel | undefined, neutral: number): Channel | undefined {
  if (channel?.form !== 'value') return channel;
  const { value } = channel;
  return value[0] === neutral && value[1] === neutral && value[2] === neutral ? undefined : channel;
}

class PoseBuilder {
  private readonly weight: Value;
  /** The column whose value `this` is, and the key table at hand, if any. */
  private column = 0;
  private table = -1;
  private readonly surroundings: Surroundings = {
    sharesRepeats: true,
    current: () => {
      this.workspace.readsRestPose = true;
      return this.lowering.graph.unique(Op.This, this.column);
    },
    override: (name) =>
      name === KEY_FRACTION && this.table >= 0 ? this.locateKeys(Op.KeyFraction) : undefined,
  };

  constructor(
    private readonly workspace: Workspace,
    private readonly actor: LinkedActor,
    private readonly lowering: Lowering,
    /** Takes the number of each channel that is built. */
    private readonly channels: number[],
  ) {
    this.weight = lowering.variables.load(Slot.Weight);
  }

  channel(channel: number, source: Channel): void {
    this.channels.push(channel);
    const fault = this.workspace.fault(source.place);
    if (source.form === 'keys') return this.keys(channel, source.keys, fault, source.snapsToKeys);
    if (source.form === 'terms') {
      for (const { axis, value } of source.terms)
        this.blend(channel, axis, this.value(channel * 3 + axis, value), fault);
      return;
    }
    const neutral = channel % 3 === SCALE ? 1 : 0;
    const values = this.vector(channel, source.value);
    for (let axis = 0; axis < 3; axis++)
      if (source.value[axis] !== neutral) this.blend(channel, axis, values[axis], fault);
  }

  private blend(channel: number, axis: number, value: Value, fault: number): void {
    const { graph } = this.lowering;
    if (!this.workspace.skipsPoses && !graph.is(value, channel % 3 === SCALE ? 1 : 0))
      graph.unique(Op.Blend, channel * 3 + axis, value, this.weight, fault);
  }

  private value(column: number, molang: Molang): Value {
    if (typeof molang === 'number') return this.lowering.graph.constant(molang);
    this.column = column;
    const value = this.workspace.sources.value(this.lowering, molang, this.actor, this.surroundings);
    return molang.isNegated ? this.lowering.graph.apply(Op.Neg, value) : value;
  }

  /** One expression that fills all three axes runs once, unless `this` makes it differ between them. */
  private vector(channel: number, vector: MolangVector): Value[] {
    const x = vector[0];
    const first = this.value(channel * 3, x);
    if (x === vector[1] && x === vector[2] && (typeof x === 'number' || !this.workspace.sources.usesThis(x)))
      return [first, first, first];
    return [first, this.value(channel * 3 + 1, vector[1]), this.value(channel * 3 + 2, vector[2])];
  }

  private keys(channel: number, keys: readonly Keyframe[], fault: number, snapsToKeys = false): void {
    const words = this.workspace.keys;
    const table = (this.table = words.extend(KEY_HEADER_WORDS + keys.length * KEY_WORDS));
    for (let index = 0; index < keys.length; index++) {
      const { curve } = keys[index];
      if (curve.kind !== 'linear') writeCurve(words, table + KEY_HEADER_WORDS + index * KEY_WORDS, curve);
    }
    const { ints, floats } = words;
    ints[table] = keys.length;
    ints[table + 1] = channel;
    ints[table + 2] = fault;
    if (snapsToKeys) floats[table + 3] = SNAP_SECONDS;
    let cells: Map<Value, number> | undefined;

    for (let index = 0; index < keys.length; index++) {
      const { time, pre, post } = keys[index];
      const at = table + KEY_HEADER_WORDS + index * KEY_WORDS;
      floats[at] = time;
      if (!writeNumbers(floats, at + POST, post))
        this.writeCells(at + POST, this.keyVector(channel, keys, index, post), (cells ??= new Map()));
      if (writeNumbers(floats, at + PRE, pre)) continue;
      if (pre === post) ints.copyWithin(at + PRE, at + POST, at + POST + 4);
      else this.writeCells(at + PRE, this.keyVector(channel, keys, index, pre), (cells ??= new Map()));
    }
    if (!this.workspace.skipsPoses)
      this.lowering.graph.unique(Op.BlendKeys, table, this.time(), this.weight, swingOf(keys, channel));
    this.table = -1;
  }

  /** Pure Molang is computed for all keys alike. Molang with effects runs only while its key is in use. */
  private keyVector(
    channel: number,
    keys: readonly Keyframe[],
    index: number,
    vector: MolangVector,
  ): Value[] {
    const { sources } = this.workspace;
    const { graph, flow } = this.lowering;
    const hasEffects = (value: Molang): value is Expression =>
      typeof value !== 'number' && sources.hasEffects(value);
    if (!sources.profiled && !vector.some(hasEffects)) return this.vector(channel, vector);
    const inUse = segmentsUsing(keys, index, vector)
      .map((segment) => graph.apply(Op.Equal, this.locateKeys(Op.KeyIndex), graph.constant(segment)))
      .reduce((any, one) => graph.apply(Op.Or, any, one), graph.constant(0));
    return flow.when(inUse, () => this.vector(channel, vector));
  }

  private writeCells(at: number, values: readonly Value[], cells: Map<Value, number>): void {
    const { graph } = this.lowering;
    if (this.workspace.skipsPoses) return;
    const { ints, floats } = this.workspace.keys;
    values.forEach((value, axis) => {
      if (graph.isConstant(value)) return void (floats[at + axis] = graph.number(value));
      if (!cells.has(value)) {
        graph.unique(Op.PutCell, cells.size, value);
        cells.set(value, cells.size);
      }
      ints[at + axis] = cells.get(value)!;
      ints[at + 3] |= 1 << axis;
    });
    this.workspace.cellCount = Math.max(this.workspace.cellCount, cells.size);
  }

  private locateKeys(op: number): Value {
    return this.lowering.graph.shared(op, this.table, this.time(), 0);
  }

  private time(): Value {
    return this.lowering.variables.value('query.anim_time');
  }
}

/** False, with nothing written, if the vector holds Molang. */
function writeNumbers(floats: Float32Array, at: number, { 0: x, 1: y, 2: z }: MolangVector): boolean {
  if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return false;
  floats[at] = x;
  floats[at + 1] = y;
  floats[at + 2] = z;
  return true;
}

/** For the planner: roughly how far the keys' numbers swing, beside a turn of one degree. */
function swingOf(keys: readonly Keyframe[], channel: number): number {
  let swing = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let index = 0; index < keys.length; index++) {
      const value = keys[index].post[axis];
      if (typeof value !== 'number') continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > swing * 2) swing = (high - low) / 2;
  }
  return Math.min(Math.ceil(swing * PROMINENCE[channel % 3]) + 1, 1e6);
}
