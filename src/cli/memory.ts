/** From about here, each thread's list of definitions is most of its heap. */
const LARGE_BATCH_ENTITIES = 1000;

let isSet = false;

/**
 * V8 lets a heap grow to four times what is alive before it collects. For a large batch that is hundreds of
 * megabytes of garbage on each thread. The setting is the whole process's, so the library leaves it alone.
 */
export async function collectSoonerFor(entities: number): Promise<void> {
  if (isSet || entities < LARGE_BATCH_ENTITIES) return;
  isSet = true;
  (await import('node:v8')).setFlagsFromString('--heap-growing-percent=50');
}
