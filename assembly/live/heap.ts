import { Overrun } from '../generated';
import { overrun } from '../host';
import { growTo } from '../memory';

// Memory that lasts: programs, entities and matrices. Working memory lies above `heapTop`, which is why this is not
// AssemblyScript's own allocator. A size is rounded up to one of eight classes for each power of two, and a chunk
// that is released waits in its class's list for the next request.

const HEADER_BYTES: usize = 16;
const SMALLEST_CHUNK: usize = 128;
const LARGEST_CHUNK: usize = 1 << 30;
const freeLists = memory.data(32 * 8 * 4, 4);

export let heapTop: usize = (__heap_base + 15) & ~15;

export function reserve(bytes: usize): usize {
  if (bytes > LARGEST_CHUNK) overrun(Overrun.Bytes, 0);
  const last = max(bytes + HEADER_BYTES, SMALLEST_CHUNK + 1) - 1;
  const shift = 28 - <i32>clz(last);
  const list = freeLists + ((shift * 8 + ((<i32>(last >> shift)) & 7)) << 2);
  const waiting = load<usize>(list);
  if (waiting) {
    store<usize>(list, load<usize>(waiting));
    return waiting;
  }
  const address = heapTop + HEADER_BYTES;
  const end = heapTop + (((last >> shift) + 1) << shift);
  if (end < heapTop) overrun(Overrun.Bytes, 0);
  growTo(end);
  store<usize>(heapTop, list);
  heapTop = end;
  return address;
}

/** 0 stands for no chunk. */
export function release(address: usize): void {
  if (!address) return;
  const list = load<usize>(address - HEADER_BYTES);
  store<usize>(address, load<usize>(list));
  store<usize>(list, address);
}
