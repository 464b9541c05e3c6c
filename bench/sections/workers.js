import { generatePack } from '../generated-pack.js';
import { bake, outputChecker } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

const JOBS = [
  // Long enough for reading the pack, starting a thread and warming its code to be a small part.
  {
    what: 'a long bake',
    entities: 200,
    args: ['--duration', '200', '--tolerance', '0.01'],
    degrees: 0.25,
    target: { atLeast: 1.7 },
  },
  { what: 'many short clips', entities: 1200, args: [] },
];

export function measure({ scratch, repeats, smoke }) {
  return JOBS.map(({ what, entities: fullCount, args, degrees, target }) => {
    const count = smoke ? 4 : fullCount;
    const pack = generatePack(scratch(), { entities: count });
    const out = scratch();
    const check = outputChecker();
    const withJobs = (jobs) => () => {
      const { ms, entities } = bake(pack, out, [...args, '--jobs', jobs]);
      pack.checkBake(out, entities, degrees);
      check(out);
      return ms;
    };
    const times = race({ oneMs: withJobs('1'), twoMs: withJobs('2') }, repeats);
    return row(`Two workers against one, ${what}`, times.oneMs / times.twoMs, 'x', {
      target,
      detail: { ...times, entities: count },
    });
  });
}
