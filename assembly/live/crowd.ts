import { Entity, LiveEntity, LiveProgram } from '../generated';
import { release, reserve } from './heap';

export const MATRIX_BYTES: usize = 64;
/** The array of matrices grows by whole rows of a texture that is 1,024 texels wide. */
const MATRICES_IN_A_ROW = 256;

/** An open program with its entities. */
@unmanaged
export class Crowd {
  program: LiveProgram = changetype<LiveProgram>(0);
  /** The chunk that the program lies in. */
  image: usize = 0;
  entities: usize = 0;
  count: i32 = 0;
  capacity: i32 = 0;
  matrices: usize = 0;
  matrixCount: i32 = 0;
  matrixCapacity: i32 = 0;

  at(index: i32): LiveEntity {
    return load<LiveEntity>(this.entities + (index << 2));
  }

  put(index: i32, entity: LiveEntity): void {
    entity.index = index;
    store<LiveEntity>(this.entities + (index << 2), entity);
  }

  add(entity: LiveEntity): void {
    this.put(this.count++, entity);
  }

  makeRoomForEntity(): void {
    if (this.count < this.capacity) return;
    const capacity = max(this.capacity * 2, 16);
    const larger = reserve(capacity << 2);
    memory.copy(larger, this.entities, this.count << 2);
    release(this.entities);
    this.entities = larger;
    this.capacity = capacity;
  }

  /** Returns whether the array has moved, and with it the heap's top. It then has lost its contents. */
  makeRoomForMatrices(count: i32): bool {
    if (count <= this.matrixCapacity) return false;
    const capacity = (count + (count >> 2) + MATRICES_IN_A_ROW - 1) & -MATRICES_IN_A_ROW;
    const larger = reserve(<usize>min<u64>(<u64>capacity * MATRIX_BYTES, u32.MAX_VALUE));
    release(this.matrices);
    this.matrices = larger;
    this.matrixCapacity = capacity;
    return true;
  }
}

/** The program of the call in hand. */
export let program: LiveProgram = changetype<LiveProgram>(0);

export function useProgram(next: LiveProgram): void {
  program = next;
}

export function statusOf(entity: LiveEntity): Entity {
  return changetype<Entity>(changetype<usize>(entity) + offsetof<LiveEntity>());
}

export function ownerOf(status: Entity): LiveEntity {
  return changetype<LiveEntity>(changetype<usize>(status) - offsetof<LiveEntity>());
}

/** A part of an entity's memory, by the offset that the program gives for it. */
export function partOf(entity: LiveEntity, offset: i32): usize {
  return changetype<usize>(entity) + offset;
}
