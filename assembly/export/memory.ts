import { outOfMemory } from './host';

// A stack. The host and the kernels allocate from its top, and free by going back to an earlier mark.

const PAGE_BITS = 16;
/** Lanes read and write four rows at a time, and so up to this far past the last one. */
const OVERHANG: usize = 64;
/** The host takes an address for a signed number. */
const LIMIT: u64 = 1 << 31;

let top: usize = __heap_base;

export function allocate(bytes: usize): usize {
  const address = (top + 15) & ~15;
  if (<u64>address + bytes + OVERHANG >= LIMIT) outOfMemory();
  top = address + bytes + OVERHANG;
  const missing = <i32>(top >> PAGE_BITS) + 1 - memory.size();
  // Growing is slow for the host, so take more than is needed where that can be had.
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0 && memory.grow(missing) < 0)
    outOfMemory();
  return address;
}

/** A record whose fields are all 0. */
export function create<T>(): T {
  const address = allocate(offsetof<T>());
  memory.fill(address, 0, offsetof<T>());
  return changetype<T>(address);
}

export function mark(): usize {
  return top;
}

export function release(to: usize): void {
  top = to;
}

export function floatAt(floats: usize, index: i32): f32 {
  return load<f32>(floats + (index << 2));
}

export function setFloat(floats: usize, index: i32, value: f32): void {
  store<f32>(floats + (index << 2), value);
}

/** Four floats from `index` on. */
export function floatsAt(floats: usize, index: i32): v128 {
  return v128.load(floats + (index << 2));
}
