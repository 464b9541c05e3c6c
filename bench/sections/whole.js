// The whole process with default options, cold and with nothing changed, against the floor.
import assert from 'node:assert/strict';
import { bake, floorOf, outputChecker } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

export function measure({ packs, scratch, repeats }) {
  return packs.flatMap((pack) => {
    const out = scratch();
    const check = outputChecker();
    const baking = (again) => () => {
      const { ms } = bake(pack, out, [], { again });
      check(out);
      return ms;
    };
    const { floorMs, coldMs, againMs } = race(
      { floorMs: () => floorOf(pack), coldMs: baking(false), againMs: baking(true) },
      repeats + 1,
    );

    const { stdout, entities } = bake(pack, out, ['--json'], { again: true });
    assert.equal(JSON.parse(stdout).reused, entities.length, 'a bake with nothing changed baked again');
    pack.checkBake?.(out, entities);
    return [
      row(`${pack.name}: cold bake, against the floor`, coldMs / floorMs, 'x', {
        target: { atMost: 8, aim: 3 },
        detail: { coldMs, floorMs, entities: entities.length },
      }),
      row(`${pack.name}: nothing changed, against the floor`, againMs / floorMs, 'x', {
        target: { atMost: 2 },
        detail: { againMs, floorMs },
      }),
    ];
  });
}
