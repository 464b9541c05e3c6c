import type { Routine } from '../molang/compiler.js';
import { WordList } from '../molang/word-list.js';
import type { Place } from '../pack/model.js';
import type { ClipEvent } from '../runtime/tables.js';
import { CONSTANTS } from '../vm/layout.js';
import { RecordWriter } from '../vm/records.js';
import type { LinkedActor } from './actors.js';
import type { Sources } from './sources.js';

/** The bone number whose scale channel is the whole model's scale. */
export const MODEL_BONE = 0;

export const entryOf = (routine: Routine | undefined): number => routine?.entry ?? CONSTANTS.NO_SCRIPT;

/** All that the parts of a program are written into while it is linked. */
export class Workspace {
  readonly records = new RecordWriter();
  readonly keys = new WordList(1024);
  /** By event number. */
  readonly events: Omit<ClipEvent, 'time'>[] = [];
  /** By fault number, the channel whose value was not finite. The general fault has no place. */
  readonly faults: (Place | undefined)[] = [undefined];
  boneCount = MODEL_BONE + 1;
  cellCount = 0;
  preAnimation: Routine | undefined;
  /** Whether the pose depends on which geometry is drawn. */
  readsRestPose = false;

  constructor(readonly sources: Sources) {}

  /** The number in the pose of an actor's bone; nothing if none of its geometries has the bone. */
  boneSlot({ boneSlots }: LinkedActor, name: string): number | undefined {
    const key = name.toLowerCase();
    if (boneSlots.get(key) === -1) boneSlots.set(key, this.boneCount++);
    return boneSlots.get(key);
  }

  event(event: Omit<ClipEvent, 'time'>): number {
    return this.events.push(event) - 1;
  }

  fault(place: Place): number {
    return this.faults.push(place) - 1;
  }

  step(
    { entry, reads }: Routine,
    channels: readonly number[] = [],
    relativeBones: readonly number[] = [],
  ): number {
    const { records } = this;
    return records.add('Step', {
      entry,
      captures: records.list(reads),
      channels: records.list(channels),
      relativeBones: records.list(relativeBones),
    });
  }
}
