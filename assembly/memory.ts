import { BLOCK_FRAMES, Image, Overrun } from './generated';
import { overrun } from './host';

// Working memory. It lies above all that lasts, is allocated afresh for each run, and is never freed.

/** A column holds one value for each lane of a block. */
export const COLUMN_BYTES: usize = BLOCK_FRAMES * 4;
const PAGE_BITS = 16;

export let image: Image = changetype<Image>(0);
/** Variables and constants lie from here up, and the registers of a single frame from here down. */
export let slots: usize = 0;
export let faults: usize = 0;
export let counters: usize = 0;
export let top: usize = 0;

export function growTo(address: usize): void {
  const missing = <i32>((address >> PAGE_BITS) + 1) - memory.size();
  // Growing is slow for the host, so take more than is needed where that can be had.
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0 && memory.grow(missing) < 0)
    overrun(Overrun.Bytes, 0);
}

export function allocate(bytes: usize): usize {
  const address = (top + 15) & ~15;
  top = address + bytes;
  if (top < address) overrun(Overrun.Bytes, 0);
  growTo(top);
  return address;
}

export function allocateZeroed(bytes: usize): usize {
  const address = allocate(bytes);
  memory.fill(address, 0, bytes);
  return address;
}

export function beginMemory(nextImage: Image, freeAddress: usize): void {
  image = nextImage;
  top = freeAddress;
  slots = allocate((image.registerCount + image.slotCount) << 2) + (image.registerCount << 2);
  memory.copy(slots, image.initialSlots, image.slotCount << 2);
  faults = allocateZeroed(image.faultCount);
  counters = allocateZeroed(image.counterCount << 3);
}

export function slotAddress(slot: i32): usize {
  return slots + (slot << 2);
}

export function setSlot(slot: i32, value: f32): void {
  store<f32>(slotAddress(slot), value);
}

export function getSlot(slot: i32): f32 {
  return load<f32>(slotAddress(slot));
}

export function markFault(fault: i32): void {
  store<u8>(faults + fault, 1);
}

export function isNull<T>(record: T): bool {
  return changetype<usize>(record) == 0;
}
