import type { Format } from '../export/index.js';
import type { ClipOptions } from '../plan/options.js';

type Preset = Partial<
  Pick<ClipOptions, 'inContext' | 'distinct' | 'essential' | 'closeLoops' | 'shortNames'>
> & {
  readonly formats: readonly Format[];
  readonly loopSuffix?: boolean;
};

/** Few clips, each of the whole entity, that loop cleanly and have short names. */
const READY_TO_USE = { inContext: true, distinct: true, closeLoops: true, shortNames: true };

export const PROGRAMS = ['blender', 'godot', 'three'] as const;

/**
 * What `--for` stands for. Every option that is given outranks it.
 * @internal
 */
export const PRESETS: Readonly<Record<(typeof PROGRAMS)[number], Preset>> = {
  blender: { ...READY_TO_USE, essential: true, formats: ['glb'] },
  // Its state machines need a clip for every state. The suffix counts only where a glb is asked for as well.
  godot: { ...READY_TO_USE, formats: ['godot4'], loopSuffix: true },
  three: { ...READY_TO_USE, essential: true, formats: ['glb', 'program'] },
};
