import type { Compiler } from '../molang/compiler.js';
import type { WordList } from '../molang/word-list.js';
import { CONSTANTS } from './layout.js';
import { offsetsOf, type Fields, type RecordWriter } from './records.js';
import { instantiateVm, type VmExports } from './vm-module.js';

/** A program as the VM takes it. Its code and slots may still grow, as clips bring their inputs. */
export interface Image {
  readonly compiler: Compiler;
  readonly records: RecordWriter;
  readonly keys: WordList;
  /** Of its `Image` record. */
  readonly address: number;
}

/** The VM ran past a limit. `kind` is one of `Overrun`, and `entry` the routine it was in. */
export class VmOverrun extends Error {
  constructor(
    readonly kind: number,
    readonly entry: number,
  ) {
    super('the VM ran past a limit');
  }
}

const IMAGE = offsetsOf('Image');
const RUN = offsetsOf('Run');
const wordAt = (address: number): number => address >>> 2;
const aligned = (address: number): number => Math.ceil(address / 16) * 16;

/** One instance of the VM. Its memory holds the records, the key tables, the code, the slots, and then a run. */
export class Machine {
  readonly vm: VmExports = instantiateVm((kind, entry) => {
    throw new VmOverrun(kind, entry);
  });
  private views = viewsOf(this.vm.memory.buffer);
  private loaded: Image | undefined;
  private loadedCodeWords = 0;

  get ints(): Int32Array {
    return this.current().ints;
  }

  get floats(): Float32Array {
    return this.current().floats;
  }

  get doubles(): Float64Array {
    return this.current().doubles;
  }

  /** Lays `image` out with all its players at their start, and returns the first address that is free. */
  load(image: Image): number {
    const { records, keys, compiler } = image;
    const { code, symbols } = compiler;
    const keysAt = aligned(records.end);
    const codeAt = keysAt + keys.length * 4;
    const slotsAt = codeAt + code.length * 4;
    const end = aligned(slotsAt + symbols.initial.length * 4);
    this.vm.growTo(end);
    const { ints } = this;
    ints.set(records.words.view(), wordAt(CONSTANTS.RECORDS_ADDRESS));
    if (this.loaded !== image) {
      ints.set(keys.view(), wordAt(keysAt));
      this.loaded = image;
      this.loadedCodeWords = 0;
    }
    ints.set(code.ints.subarray(this.loadedCodeWords, code.length), wordAt(codeAt) + this.loadedCodeWords);
    this.loadedCodeWords = code.length;
    ints.set(symbols.initial.view(), wordAt(slotsAt));

    const record = wordAt(image.address);
    ints[record + IMAGE.keys] = keysAt;
    ints[record + IMAGE.code] = codeAt;
    ints[record + IMAGE.initialSlots] = slotsAt;
    ints[record + IMAGE.slotCount] = symbols.initial.length;
    ints[record + IMAGE.registerCount] = compiler.registers;
    return end;
  }

  /** Starts a run of the loaded image. `extras` begins where `load` said, and holds what `run` points to. */
  begin(image: Image, extras: RecordWriter, run: Fields<'Run'>): void {
    const address = extras.add('Run', run);
    extras.words.ints[wordAt(address - extras.base) + RUN.freeAddress] = extras.end;
    this.vm.growTo(extras.end);
    this.ints.set(extras.words.view(), wordAt(extras.base));
    this.vm.begin(image.address, address);
  }

  slot(slot: number): number {
    return this.floats[wordAt(this.vm.slots.value) + slot];
  }

  private current(): ReturnType<typeof viewsOf> {
    // Growing the memory detaches the old buffer, which leaves its views empty.
    return this.views.ints.length > 0 ? this.views : (this.views = viewsOf(this.vm.memory.buffer));
  }
}

function viewsOf(buffer: ArrayBuffer): { ints: Int32Array; floats: Float32Array; doubles: Float64Array } {
  return {
    ints: new Int32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
  };
}

let shared: Machine | undefined;

/** Each thread keeps one instance and reuses its memory. */
export function threadMachine(): Machine {
  return (shared ??= new Machine());
}
