import { generatePack } from '../generated-pack.js';
import { bake, outputChecker } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

/** Enough for the start of the threads, and the warming of their code, to be a small part. */
const ENTITIES = 1200;

export function measure({ scratch, repeats }) {
  const pack = generatePack(scratch(), { entities: ENTITIES });
  const out = scratch();
  const check = outputChecker();
  const withJobs = (jobs) => () => {
    const { ms, entities } = bake(pack, out, ['--jobs', jobs]);
    pack.checkBake(out, entities);
    check(out);
    return ms;
  };
  const detail = race({ oneMs: withJobs('1'), twoMs: withJobs('2') }, repeats);
  return [
    row(`Two workers against one, ${ENTITIES} generated entities`, detail.oneMs / detail.twoMs, 'x', {
      target: { atLeast: 1.7 },
      detail,
    }),
  ];
}
