import { parseArgs } from 'node:util';
import { expect, it } from 'vitest';
import { readCases } from '../cases/index.js';
import { expectNear, play } from './rig.js';

function optionsOf(args) {
  const options = {
    duration: { type: 'string' },
    isolate: { type: 'boolean' },
    set: { type: 'string', multiple: true },
  };
  const { duration, isolate = false, set = [] } = parseArgs({ args, options }).values;
  return {
    duration: duration && Number(duration),
    isolate,
    set: Object.fromEntries(set.map((pair) => pair.split(/=(.*)/))),
  };
}

it.each(readCases('playback'))('$name', (spec) => {
  const { clip, at, events, diagnostics } = play(spec, { clip: spec.clip, ...optionsOf(spec.args) });
  for (const { bone, channel, time, value, within = 0.01, modulo } of spec.expect) {
    const nearest = (angle, axis) => angle - modulo * Math.round((angle - value[axis]) / modulo);
    expectNear(modulo ? at(bone, channel, time).map(nearest) : at(bone, channel, time), value, within);
  }
  expect(clip).toMatchObject(spec.fields ?? {});
  for (const { type, name, time } of spec.events ?? []) expect(events(type)).toContain(`${name}@${time}`);
  if (spec.warns) expect(diagnostics.map(({ code }) => code)).toEqual([spec.warns]);
});
