// Every other format and command, as a whole cold process, against the floor and against a plain bake.
import assert from 'node:assert/strict';
import { argumentsOf, bake, CLI, floorOf, node, outputChecker } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

const PLAIN = 'bake';
const JOBS = [
  'bake --tolerance 0.01',
  'bake --format glb',
  'bake --format glb --tolerance 0.05',
  'bake --format godot',
  'bake --format godot4',
  'bake --format bedrock',
  'bake --format program',
  'check',
  'profile',
];

function contender(job, pack, out) {
  const [command, ...args] = job.split(' ');
  const check = outputChecker();
  if (command === 'bake') {
    return () => {
      const { ms } = bake(pack, out, args);
      check(out);
      return ms;
    };
  }
  return () => {
    const { ms, stdout } = node([CLI, command, ...argumentsOf(pack), ...args]);
    assert.match(stdout, /entit(y|ies)/, `${job} printed no report`);
    return ms;
  };
}

export function measure({ packs, scratch, repeats }) {
  return packs.flatMap((pack) => {
    const out = scratch();
    const contenders = [PLAIN, ...JOBS].map((job) => [job, contender(job, pack, out)]);
    const ms = race({ floor: () => floorOf(pack), ...Object.fromEntries(contenders) }, repeats);
    return [PLAIN, ...JOBS].map((job) =>
      row(`${pack.name}: ${job}, against the floor`, ms[job] / ms.floor, 'x', {
        detail: { ms: ms[job], floorMs: ms.floor, timesAPlainBake: ms[job] / ms[PLAIN] },
      }),
    );
  });
}
