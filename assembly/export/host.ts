/** Throws, so it does not return. */
export declare function outOfMemory(): void;

/** Writes a float that is very small, very large or not finite, without its sign, and gives the end. */
export declare function printRare(size: f32, out: usize): usize;
