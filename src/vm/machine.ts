import type { Compiler } from '../molang/compiler.js';
import type { WordList } from '../molang/word-list.js';
import { CONSTANTS } from './layout.js';
import { instantiateVm, type VmExports } from './module.js';
import { offsetsOf, wordsOf, type RecordWriter } from './records.js';

/** A program as the VM takes it. Its code and slots may still grow, as clips bring their inputs. */
export interface ProgramImage {
  readonly compiler: Compiler;
  readonly records: RecordWriter;
  readonly keys: WordList;
  /** Of its `Image` record. */
  readonly address: number;
}

/** The rest pose as the VM takes it: `size` records of `RigBone`, and then each pose column's rest value. */
export interface RestPose {
  readonly size: number;
  readonly words: Int32Array;
}

/** The host's share of a `Run` record, which see. */
export interface RunFields {
  readonly step: number;
  readonly byteLimit: number;
  readonly stepLimit: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly seed: number;
  readonly inputs: number;
  readonly roots: number;
  readonly subject: number;
  readonly heldState: number;
  readonly enterFrame: number;
  readonly rewinds: boolean;
  readonly landsOnEnd: boolean;
  readonly inTimeOrder: boolean;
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
const RECORDS_WORD = CONSTANTS.RECORDS_ADDRESS / 4;
/** To a multiple of 16 bytes. */
const aligned = (word: number): number => (word + 3) & ~3;

/** One instance of the VM. Its memory holds the records, the key tables, the code, the slots, and then a run. */
export class Machine {
  readonly vm: VmExports = instantiateVm((kind, entry) => {
    throw new VmOverrun(kind, entry);
  });
  /** Views of the whole memory. Any call that can grow it is followed by `refreshViews`. */
  ints = new Int32Array(0);
  floats = new Float32Array(0);
  doubles = new Float64Array(0);
  /** Where the status of the run's entity starts. */
  statusWord = 0;
  private slotsWord = 0;
  private loaded: ProgramImage | undefined;
  private loadedCodeWords = 0;
  private loadedSlotCount = 0;

  /** Starts a run. It records tables if it has any frames, and otherwise only runs the control pass. */
  begin(image: ProgramImage, run: Partial<RunFields>, rig?: RestPose): void {
    const at = this.load(image, wordsOf('Run') + (rig?.words.length ?? 0));
    const { ints, doubles } = this;
    const rigAt = at + wordsOf('Run');
    doubles[(at + RUN.step) / 2] = run.step ?? 0;
    doubles[(at + RUN.byteLimit) / 2] = run.byteLimit ?? 0;
    ints[at + RUN.stepLimit] = Math.min(run.stepLimit ?? 0, 2 ** 31 - 1);
    ints[at + RUN.firstFrame] = run.firstFrame ?? 0;
    ints[at + RUN.frameCount] = run.frameCount ?? 0;
    ints[at + RUN.seed] = run.seed ?? 0;
    ints[at + RUN.inputs] = run.inputs ?? CONSTANTS.NO_SCRIPT;
    ints[at + RUN.roots] = run.roots ?? image.records.emptyList;
    ints[at + RUN.subject] = run.subject ?? 0;
    ints[at + RUN.heldState] = run.heldState ?? -1;
    ints[at + RUN.enterFrame] = run.enterFrame ?? 0;
    ints[at + RUN.rewinds] = run.rewinds ? 1 : 0;
    ints[at + RUN.landsOnEnd] = run.landsOnEnd ? 1 : 0;
    ints[at + RUN.inTimeOrder] = run.inTimeOrder ? 1 : 0;
    ints[at + RUN.rig] = rigAt * 4;
    ints[at + RUN.rigSize] = rig?.size ?? 0;
    ints[at + RUN.freeAddress] = (rigAt + (rig?.words.length ?? 0)) * 4;
    if (rig) ints.set(rig.words, rigAt);
    this.vm.begin(image.address, at * 4);
    this.statusWord = this.vm.entity.value >>> 2;
    this.slotsWord = this.vm.slots.value >>> 2;
    this.refreshViews();
  }

  advance(frames: number): void {
    this.vm.advance(frames);
    this.refreshViews();
  }

  slot(slot: number): number {
    return this.floats[this.slotsWord + slot];
  }

  /** Gives a name's slot a value, in the run that was begun last. */
  assign(slot: number, value: number): void {
    this.floats[this.slotsWord + slot] = value;
    this.floats[this.slotsWord + slot + 1] = 1;
  }

  /** Lays out what is new of `image`. Returns the first of `spareWords` free words. */
  private load(image: ProgramImage, spareWords: number): number {
    const { records, keys, compiler } = image;
    const { code, symbols } = compiler;
    const keysAt = aligned(RECORDS_WORD + records.words.length);
    const codeAt = keysAt + keys.length;
    const slotsAt = codeAt + code.length;
    const end = aligned(slotsAt + symbols.initial.length);
    if (end + spareWords > this.ints.length) this.vm.growTo((end + spareWords) * 4);
    this.refreshViews();

    const { ints } = this;
    if (this.loaded !== image) {
      ints.set(records.words.view(), RECORDS_WORD);
      ints.set(keys.view(), keysAt);
      this.loaded = image;
      this.loadedCodeWords = 0;
    }
    // New slots only come with new code.
    if (this.loadedCodeWords < code.length) {
      ints.set(code.ints.subarray(this.loadedCodeWords, code.length), codeAt + this.loadedCodeWords);
      ints.set(symbols.initial.view(), slotsAt);
      this.loadedCodeWords = code.length;
      this.loadedSlotCount = symbols.initial.length;
    }
    const record = image.address / 4;
    ints[record + IMAGE.keys] = keysAt * 4;
    ints[record + IMAGE.code] = codeAt * 4;
    ints[record + IMAGE.initialSlots] = slotsAt * 4;
    ints[record + IMAGE.slotCount] = this.loadedSlotCount;
    ints[record + IMAGE.registerCount] = compiler.registers;
    return end;
  }

  private refreshViews(): void {
    // Growing the memory detaches the old buffer, which leaves its views empty.
    if (this.ints.length > 0) return;
    const { buffer } = this.vm.memory;
    this.ints = new Int32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }
}

let shared: Machine | undefined;

/** Each thread keeps one instance and reuses its memory. */
export function threadMachine(): Machine {
  return (shared ??= new Machine());
}
