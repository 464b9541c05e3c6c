import assert from 'node:assert/strict';
import { CLI, node } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

export function measure({ repeats }) {
  const help = () => {
    const { ms, stdout } = node([CLI, '--help']);
    assert.match(stdout, /Usage: bonebake/);
    return ms;
  };
  const detail = race({ helpMs: help, emptyMs: () => node(['-e', '']).ms }, repeats * 7);
  return [
    row('--help, against an empty Node process', detail.helpMs / detail.emptyMs, 'x', {
      target: { atMost: 1.5 },
      detail,
    }),
  ];
}
