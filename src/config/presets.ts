import type { Format } from '../export/index.js';
import type { ClipOptions } from '../plan/options.js';

type Preset = Partial<Pick<ClipOptions, 'inContext' | 'distinct' | 'closeLoops' | 'shortNames'>> & {
  readonly formats: readonly Format[];
  readonly loopSuffix?: boolean;
};

/** Few clips, each of the whole entity, that loop cleanly and have short names. */
const READY_TO_USE = { inContext: true, distinct: true, closeLoops: true, shortNames: true };

/** What `--for` stands for. Every option that is given outranks it. */
export const PRESETS = {
  blender: { ...READY_TO_USE, formats: ['glb'] },
  // The suffix counts only where a glb is asked for as well.
  godot: { ...READY_TO_USE, formats: ['godot4'], loopSuffix: true },
  three: { ...READY_TO_USE, formats: ['glb'] },
} satisfies Record<string, Preset>;
