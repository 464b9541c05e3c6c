import { generatePack } from '../generated-pack.js';
import { bake } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

/** In each, the thing that grows is most of the work. */
const SIZES = {
  entities: (times) => ({ entities: 100 * times }),
  frames: (times) => ({ entities: 8, seconds: 40 * times }),
  bones: (times) => ({ entities: 8, bones: 300 * times }),
};

export function measure({ scratch, repeats, smoke }) {
  const out = scratch();
  const baking = ({ seconds, ...size }) => {
    const pack = generatePack(scratch(), size);
    // One thread for both sizes, or the larger would get help that the smaller lacks.
    const args = ['--jobs', '1', ...(seconds ? ['--duration', String(seconds)] : [])];
    return () => {
      const { ms, entities } = bake(pack, out, args);
      pack.checkBake(out, entities);
      return ms;
    };
  };
  return Object.entries(SIZES).map(([name, sizeAt]) => {
    const once = smoke ? 0.1 : 1;
    const detail = race({ onceMs: baking(sizeAt(once)), tenTimesMs: baking(sizeAt(once * 10)) }, repeats);
    return row(`Time for ten times the ${name}`, detail.tenTimesMs / detail.onceMs, 'x', {
      target: { atMost: 11 },
      detail,
    });
  });
}
