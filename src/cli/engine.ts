/** By default a heap grows to four times what is alive, which in a large batch is mostly its catalog. */
const COLLECT_SOONER = '--heap-growing-percent=20';
const LARGE_BATCH_ENTITIES = 1000;

let isTuned = false;

/** The setting is the whole process's, so the library leaves it alone. It changes no result. */
export async function tuneEngineFor(entities: number): Promise<void> {
  if (isTuned || entities < LARGE_BATCH_ENTITIES) return;
  isTuned = true;
  (await import('node:v8')).setFlagsFromString(COLLECT_SOONER);
}
