import type { Routine } from '../molang/compiler.js';
import { WordList } from '../molang/word-list.js';
import type { Place } from '../pack/model.js';
import type { ClipEvent } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import { CONSTANTS, type RecordName } from '../vm/layout.js';
import { RecordWriter, wordsOf } from '../vm/records.js';
import type { LinkedActor } from './actors.js';
import type { Sources } from './sources.js';

export const entryOf = (routine: Routine | undefined): number => routine?.entry ?? CONSTANTS.NO_SCRIPT;

/** All that the parts of a program are written into while it is linked. */
export class Workspace {
  readonly records = new RecordWriter();
  readonly keys = new WordList(1024);
  /** By event number. */
  readonly events: Omit<ClipEvent, 'time'>[] = [];
  /** By fault number, the channel whose value was not finite. The general fault has no place. */
  readonly faults: (Place | undefined)[] = [undefined];
  /** Bone 0 stands for the whole model. */
  boneCount = 1;
  cellCount = 0;
  statusBytes = wordsOf('Entity') * 4;
  preAnimation: Routine | undefined;
  /** Whether the pose depends on which geometry is drawn. */
  readsRestPose = false;
  /** The index of each `RelativeStatus`, by its bone's number. */
  private readonly relativeIndices = new Map<number, number>();

  constructor(
    readonly sources: Sources,
    readonly skipsPoses: boolean,
  ) {}

  /** The number in the pose of an actor's bone; nothing if none of its geometries has the bone. */
  boneSlot({ boneSlots }: LinkedActor, name: string): number | undefined {
    const key = name.toLowerCase();
    let slot = boneSlots.get(key);
    if (slot === -1) boneSlots.set(key, (slot = this.boneCount++));
    return slot;
  }

  /** Makes room for a status in each entity, and returns its offset. Its words must be an even number. */
  status(name: RecordName, moreWords = 0): number {
    const offset = this.statusBytes;
    this.statusBytes += (wordsOf(name) + moreWords) * 4;
    return offset;
  }

  /** Makes room for a `RelativeStatus` for each bone that needs one, and returns the offset of the first. */
  relativeStatuses(): number {
    const offset = this.statusBytes;
    this.statusBytes += this.relativeIndices.size * wordsOf('RelativeStatus') * 4;
    return offset;
  }

  event(event: Omit<ClipEvent, 'time'>): number {
    return this.events.push(event) - 1;
  }

  fault(place: Place): number {
    return this.faults.push(place) - 1;
  }

  step(
    { entry, reads, carriesState, hasLoop }: Routine,
    channels: readonly number[] = [],
    relativeBones: readonly number[] = [],
  ): number {
    const { records } = this;
    return records.add('Step', {
      entry,
      captures: records.list(reads),
      channels: records.list(channels),
      relativeBones: records.list(relativeBones.map((bone) => this.relativeBone(bone))),
      carriesState: carriesState ? 1 : 0,
      hasLoop: hasLoop ? 1 : 0,
    });
  }

  /** `entry` is a bone's number, or the complement of that for a bone that still inherits scale. */
  private relativeBone(entry: number): number {
    const slot = entry < 0 ? ~entry : entry;
    const index = remembered(this.relativeIndices, slot, () => this.relativeIndices.size);
    return this.records.add('RelativeBone', { slot, inheritsScale: entry < 0 ? 1 : 0, index });
  }
}
