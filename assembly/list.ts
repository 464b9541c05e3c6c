/** A count followed by that many 32-bit words. */
@unmanaged
export class List {
  length: i32 = 0;

  at<T>(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << 2), 4);
  }
}
