import { damaged } from './program-error.js';

/** The exports of assembly/live/index.ts, as version 1 of the format has them. Crowds and entities are addresses. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  reserve(bytes: number): number;
  open(image: number, bytes: number): number;
  matches(
    crowd: number,
    firstVariable: number,
    variables: number,
    skeletons: number,
    controllers: number,
  ): number;
  close(crowd: number): void;
  spawn(crowd: number, seed: number): number;
  remove(crowd: number, entity: number): void;
  resetVariable(crowd: number, entity: number, variable: number): void;
  step(crowd: number, seconds: number, resumes: number): void;
  stopEntityInHand(crowd: number): number;
  pose(crowd: number, entity: number, skeleton: number): number;
  controller(crowd: number, entity: number, controller: number): number;
  hasFrame(entity: number): number;
  timeOf(entity: number): number;
  matrices(crowd: number): number;
  matrixCount(crowd: number): number;
  matrixCapacity(crowd: number): number;
}

/** The loops of the routine at `entry` have passed their limit. */
export class Runaway extends Error {
  constructor(readonly entry: number) {
    super('a loop ran past its limit');
  }
}

export class OutOfMemory extends RangeError {
  constructor() {
    super('bonebake/live has run out of memory. Dispose of the entities and programs that are done with.');
  }
}

export interface EventListener {
  noteEvent(entityIndex: number, id: number): void;
}

/**
 * One instance of a VM, which all programs that carry the same bytes share. An instance for each program would not
 * do: engines reserve gigabytes of addresses for each, and some allow only about a hundred.
 */
export class Vm {
  /** Set before `load` gives the VM out. */
  exports!: Exports;
  /** The program that is being stepped. */
  listener: EventListener | undefined;
  #ints = new Int32Array(0);
  #floats = new Float32Array(0);

  get ints(): Int32Array {
    // Growing the memory detaches the old buffer, which leaves its views empty.
    if (this.#ints.length === 0) this.#ints = new Int32Array(this.exports.memory.buffer);
    return this.#ints;
  }

  get floats(): Float32Array {
    if (this.#floats.length === 0) this.#floats = new Float32Array(this.exports.memory.buffer);
    return this.#floats;
  }
}

const loaded: { readonly code: Uint8Array; readonly vm: Promise<Vm> }[] = [];

export function loadVm(code: Uint8Array): Promise<Vm> {
  const known = loaded.find((other) => areEqual(other.code, code));
  if (known) return known.vm;
  const vm = instantiate(code);
  const entry = { code, vm };
  loaded.push(entry);
  vm.catch(() => loaded.splice(loaded.indexOf(entry), 1));
  return vm;
}

function areEqual(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

async function instantiate(code: Uint8Array): Promise<Vm> {
  const vm = new Vm();
  const host = {
    overrun(kind: number, entry: number): never {
      throw kind === 0 ? new Runaway(entry) : new OutOfMemory();
    },
    event: (entityIndex: number, id: number): void => vm.listener?.noteEvent(entityIndex, id),
  };
  try {
    const { instance } = await WebAssembly.instantiate(code as BufferSource, { host });
    vm.exports = instance.exports as unknown as Exports;
    return vm;
  } catch (thrown) {
    if (!WebAssembly.validate(code as BufferSource))
      throw damaged('its VM is not valid WebAssembly, or this engine has no WebAssembly SIMD');
    throw thrown;
  }
}
