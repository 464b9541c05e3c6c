/** A count followed by that many 32-bit words. */
@unmanaged
export class List<T> {
  length: i32 = 0;

  at(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << 2), 4);
  }
}
