// V8's defaults suit a page or a server. These settings are the whole process's, so the library leaves them
// alone. They change no result.

/**
 * A bake runs thousands of functions, each for a moment. By default V8 optimises so many of them that this
 * takes a core of its own on every thread. The flags are for Node 20; later ones have a cheaper compiler between.
 */
const OPTIMISE_LESS = process.versions.node.startsWith('20.')
  ? ['--interrupt-budget=1000000', '--max-inlined-bytecode-size-cumulative=150']
  : [];

/** By default a heap grows to four times what is alive, which in a large batch is mostly its catalog. */
const COLLECT_SOONER = ['--heap-growing-percent=20'];
const LARGE_BATCH_ENTITIES = 1000;

let isTuned = false;

/** Call it once there is work to do: a run with nothing changed should not pay for it. */
export async function tuneEngineFor(entities: number): Promise<void> {
  if (isTuned) return;
  isTuned = true;
  const { setFlagsFromString } = await import('node:v8');
  for (const flag of [...OPTIMISE_LESS, ...(entities >= LARGE_BATCH_ENTITIES ? COLLECT_SOONER : [])]) {
    setFlagsFromString(flag);
  }
}
