export class Transposed {
  /** Stores the first lanes of `a` to `d` as one vector at `first`, their second lanes at `second`, and so on. */
  @inline static store(
    a: v128,
    b: v128,
    c: v128,
    d: v128,
    first: usize,
    second: usize,
    third: usize,
    fourth: usize,
  ): void {
    const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    v128.store(first, v128.shuffle<f32>(lowAb, lowCd, 0, 1, 4, 5));
    v128.store(second, v128.shuffle<f32>(lowAb, lowCd, 2, 3, 6, 7));
    v128.store(third, v128.shuffle<f32>(highAb, highCd, 0, 1, 4, 5));
    v128.store(fourth, v128.shuffle<f32>(highAb, highCd, 2, 3, 6, 7));
  }
}
