import { RiggedPose, type SampledPose } from '../runtime/sampled-pose.js';
import type { ClipEvent } from '../runtime/tables.js';
import type { ControllerStatus, Inspection, LiveDraw, LiveEntity, Program } from './api.js';
import type { Description } from './description.js';
import type { DrawReader, OwnDraw } from './draws.js';
import type { InputNames, Strings } from './values.js';
import type { Vm } from './vm.js';

/** What the entities of one program share. */
export interface Shared {
  readonly program: Program;
  readonly description: Description;
  readonly vm: Vm;
  /** The program's address in the VM. */
  readonly crowd: number;
  readonly inputNames: InputNames;
  readonly strings: Strings;
  readonly drawReaders: readonly DrawReader[];
  readonly skeletonIndices: ReadonlyMap<string, number>;
  /** How many steps the program has taken. */
  steps: number;
  remove(entity: Entity): void;
  /** The error for whatever the VM threw. */
  explain(thrown: unknown): Error;
}

const NO_EVENTS: readonly ClipEvent[] = Object.freeze([]);
const LARGEST_F32 = 3.4028234e38;

/** A handle on one entity's memory in the VM. What it hands out is made on first use, since a crowd needs little of it. */
export class Entity implements LiveEntity {
  error: Error | undefined = undefined;
  readonly #shared: Shared;
  /** 0 once it is disposed of. */
  #address: number;
  /** The numbers of the events of step `#eventStep`. Its length is left alone, since shortening it frees memory. */
  #eventIds: number[] | undefined;
  #eventCount = 0;
  #eventStep = -1;
  /** By skeleton, and by render controller. */
  #poses: RiggedPose[] | undefined;
  #ownDraws: (OwnDraw | undefined)[] | undefined;
  #draws: OwnDraw[] | undefined;

  /** `index` is its place among the program's entities, and among the VM's. */
  constructor(
    shared: Shared,
    address: number,
    public index: number,
  ) {
    this.#shared = shared;
    this.#address = address;
  }

  get program(): Program {
    return this.#shared.program;
  }

  get time(): number {
    return this.#shared.vm.exports.timeOf(this.#checkedAddress());
  }

  set(name: string, value: number | boolean | string | undefined): boolean {
    const { vm, crowd, inputNames, strings, description } = this.#shared;
    const address = this.#checkedAddress();
    const variables = inputNames.variablesOf(name);
    if (typeof value === 'number' ? !(Math.abs(value) <= LARGEST_F32) : !isOtherValue(value))
      throw new RangeError(`${name} takes a finite number, a boolean or a string, not ${String(value)}.`);
    if (variables === null) return false;
    const { floats } = vm;
    for (let index = 0; index < variables.length; index++) {
      const word = (address >>> 2) + description.firstVariable + variables[index] * 2;
      floats[word + 1] = 1;
      if (typeof value === 'number') floats[word] = value;
      else if (typeof value === 'boolean') floats[word] = value ? 1 : 0;
      else if (typeof value === 'string') vm.ints[word] = strings.bitsOf(value);
      else vm.exports.resetVariable(crowd, address, variables[index]);
    }
    return true;
  }

  pose(geometry?: string): SampledPose {
    const { vm, crowd, description, skeletonIndices } = this.#shared;
    const address = this.#checkedAddress();
    const draws = this.draws();
    const id = geometry ?? (draws.length > 0 ? draws[0].geometry : description.skeletons[0].id);
    const skeleton = skeletonIndices.get(id);
    if (skeleton === undefined) {
      const known = [...skeletonIndices.keys()].join(', ');
      throw new RangeError(`${description.id} has no geometry named ${JSON.stringify(id)}. It has ${known}.`);
    }
    const pose = ((this.#poses ??= [])[skeleton] ??= new RiggedPose(
      id,
      description.skeletons[skeleton].bones,
    ));

    let word: number;
    try {
      word = vm.exports.pose(crowd, address, skeleton) >>> 2;
    } catch (thrown) {
      throw this.#shared.explain(thrown);
    }
    const { floats } = vm;
    word = fill(pose.position, floats, word);
    word = fill(pose.rotation, floats, word);
    word = fill(pose.scale, floats, word);
    fill(pose.modelScale, floats, word);

    pose.visible.fill(0);
    for (let index = 0; index < draws.length; index++) {
      if (draws[index].geometry !== id) continue;
      for (let bone = 0; bone < pose.visible.length; bone++) pose.visible[bone] |= draws[index].visible[bone];
    }
    return pose;
  }

  draws(): readonly LiveDraw[] {
    const { vm, drawReaders } = this.#shared;
    const address = this.#address;
    const own = (this.#ownDraws ??= drawReaders.map(() => undefined));
    const draws = (this.#draws ??= []);
    let count = 0;
    if (address !== 0 && vm.exports.hasFrame(address)) {
      const { ints } = vm;
      for (let index = 0; index < drawReaders.length; index++) {
        const skeleton = drawReaders[index].skeletonIn(ints, address >>> 2);
        if (skeleton >= 0)
          draws[count++] = own[index] = drawReaders[index].read(ints, address >>> 2, skeleton, own[index]);
      }
    }
    if (draws.length !== count) draws.length = count;
    return draws;
  }

  states(): Record<string, string> {
    const { controllers } = this.#shared.description;
    const entries = this.#controllers().flatMap((status, index) =>
      status ? [[controllers[index].name, controllers[index].states[status.state].name] as const] : [],
    );
    // Where a controller plays in several places, the first counts.
    return Object.fromEntries([...entries, ...entries.reverse()]);
  }

  events(): readonly ClipEvent[] {
    this.#checkedAddress();
    return this.#eventStep === this.#shared.steps ? this.#listEvents() : NO_EVENTS;
  }

  inspect(): Inspection {
    const { vm, description, strings } = this.#shared;
    const first = (this.#checkedAddress() >>> 2) + description.firstVariable;
    const variables = description.variables.flatMap((name, index) => {
      const word = first + index * 2;
      const isSet = name !== '' && vm.floats[word + 1] !== 0;
      return isSet ? [[name, strings.textOf(vm.ints[word]) ?? vm.floats[word]] as const] : [];
    });
    variables.sort(([one], [other]) => (one < other ? -1 : 1));
    return { controllers: this.#controllers(), variables: Object.fromEntries(variables) };
  }

  dispose(): void {
    if (this.#address === 0) return;
    const { vm, crowd } = this.#shared;
    vm.exports.remove(crowd, this.#address);
    this.#address = 0;
    this.#shared.remove(this);
  }

  noteEvent(id: number): void {
    if (this.#eventStep !== this.#shared.steps) this.#eventCount = 0;
    this.#eventStep = this.#shared.steps;
    (this.#eventIds ??= [])[this.#eventCount++] = id;
  }

  /** The frame that it stopped on did not happen, and nor did that frame's events. */
  noteStop(error: Error): void {
    this.error ??= error;
    this.#eventStep = -1;
  }

  #listEvents(): ClipEvent[] {
    const { time } = this;
    return this.#eventIds!.slice(0, this.#eventCount).map((id) => ({
      time,
      ...this.#shared.description.events[id],
    }));
  }

  #controllers(): (ControllerStatus | undefined)[] {
    const { vm, crowd, description } = this.#shared;
    const address = this.#checkedAddress();
    const statuses: (ControllerStatus | undefined)[] = [];
    description.controllers.forEach(({ parent, states }, controller) => {
      const report = vm.exports.controller(crowd, address, controller) >>> 0;
      const [state, time, fading, from, index, framesAgo] = new Float64Array(
        vm.exports.memory.buffer,
        report,
        6,
      );
      const isInPlay = state in states && (!parent || statuses[parent.controller]?.state === parent.state);
      statuses.push(
        isInPlay
          ? {
              state,
              time,
              ...(fading >= 0 && { fading }),
              ...(from >= 0 && { transition: { from, index, justFired: framesAgo === 0 && !this.error } }),
            }
          : undefined,
      );
    });
    return statuses;
  }

  #checkedAddress(): number {
    if (this.#address === 0) throw new Error(`This ${this.#shared.description.id} has been disposed of.`);
    return this.#address;
  }
}

function isOtherValue(value: unknown): boolean {
  return typeof value === 'boolean' || typeof value === 'string' || value === undefined;
}

/** Copies without making a view, and returns the word after those it read. */
function fill(target: Float32Array, floats: Float32Array, word: number): number {
  for (let index = 0; index < target.length; index++) target[index] = floats[word + index];
  return word + target.length;
}
