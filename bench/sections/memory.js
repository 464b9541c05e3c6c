import assert from 'node:assert/strict';
import { multiplyEntities } from '../packs.js';
import { bake, outputChecker } from '../processes.js';
import { row } from '../report.js';

const nodeArgs = ['--import', new URL('../report-peak.js', import.meta.url).href];

export function measure({ packs, scratch }) {
  const out = scratch();
  const peakOf = (pack) => {
    const { stderr, entities } = bake(pack, out, [], { nodeArgs });
    outputChecker()(out);
    return { peakMB: (Number(stderr.match(/^peak (\d+) kB$/m)[1]) * 1024) / 1e6, entities: entities.length };
  };
  const pack = packs.at(-1);
  const once = peakOf(pack);
  const tenTimes = peakOf(multiplyEntities(pack, 10, scratch()));
  assert.equal(tenTimes.entities, once.entities * 10, 'copies of entities are missing');
  return [
    row(`${pack.name}: peak memory`, once.peakMB, 'MB', {
      target: { atMost: 500 },
      detail: { entities: once.entities },
    }),
    row(`${pack.name}: peak memory for ten times the entities`, tenTimes.peakMB / once.peakMB, 'x', {
      target: { atMost: 2 },
      detail: tenTimes,
    }),
  ];
}
