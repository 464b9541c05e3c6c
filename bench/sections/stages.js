// Where the time of a cold bake on one thread goes, and which path its values take.
import assert from 'node:assert/strict';
import { entitiesOf, internals } from '../internals.js';
import { bake, outputChecker } from '../processes.js';
import { row } from '../report.js';
import { timed } from '../timing.js';

const { bakeEntity, DEFAULT_CLIP_OPTIONS, VmSimulator } = internals;

/**
 * The two passes interleave inside the VM, so no clock can part them. This bakes the pack once more, and
 * makes a dry run of each clip before it is recorded: a dry run is the control pass alone.
 */
function sharesOfPlaying(pack) {
  const { record } = VmSimulator.prototype;
  const sums = { dryRuns: 0, control: 0, recording: 0, playing: 0, frames: 0 };
  VmSimulator.prototype.record = function (settings, frameCount, ...more) {
    sums.dryRuns += timed(() => {
      const dryRun = this.dryRun(settings);
      sums.control += timed(() => dryRun.advance(settings.warmupFrames + frameCount));
    });
    let recording;
    sums.recording += timed(() => (recording = record.call(this, settings, frameCount, ...more)));
    return recording;
  };
  try {
    for (const entity of entitiesOf(pack)) {
      const { stats } = bakeEntity(entity, DEFAULT_CLIP_OPTIONS);
      sums.playing += stats.playMs;
      sums.frames += stats.frames;
    }
  } finally {
    VmSimulator.prototype.record = record;
  }
  const playing = sums.playing - sums.dryRuns;
  return {
    control: sums.control / playing,
    pose: (sums.recording - sums.control) / playing,
    frames: sums.frames,
  };
}

function fastestRun(pack, out, repeats) {
  const check = outputChecker();
  const runs = Array.from({ length: repeats }, () => {
    const { ms, stdout } = bake(pack, out, ['--jobs', '1', '--json']);
    check(out);
    return { ms, ...JSON.parse(stdout) };
  });
  return runs.reduce((best, run) => (run.ms < best.ms ? run : best));
}

export function measure({ packs, scratch, repeats }) {
  return packs.flatMap((pack) => {
    const { ms: totalMs, timings, stats } = fastestRun(pack, scratch(), repeats);
    const { control, pose, frames } = sharesOfPlaying(pack);
    assert.equal(frames, stats.frames, 'the clips of the dry runs are not those of the timed run');
    const sum = (...names) => names.reduce((total, name) => total + (timings[name] ?? 0), 0);
    const stages = {
      reading: sum('gather', 'parse', 'load'),
      compiling: stats.compileMs,
      planning: stats.planMs,
      'the control pass': stats.playMs * control,
      'the pose pass': stats.playMs * pose,
      'sorting tables into clips': stats.playMs * (1 - control - pose),
      writing: sum('export', 'write', 'index'),
    };
    stages['start-up and the rest'] = Object.values(stages).reduce((left, ms) => left - ms, totalMs);
    const { blockValues, timeOrderValues } = stats;
    return [
      row(`${pack.name}: cold bake on one thread`, totalMs, 'ms'),
      ...Object.entries(stages).map(([name, ms]) =>
        row(`${pack.name}:   ${name}`, (ms / totalMs) * 100, '%', { detail: { ms } }),
      ),
      row(
        `${pack.name}: the pose pass, one value of a table`,
        (stages['the pose pass'] * 1e6) / (blockValues + timeOrderValues),
        'ns',
      ),
      row(
        `${pack.name}: values on the vector path`,
        (blockValues / (blockValues + timeOrderValues)) * 100,
        '%',
        { detail: { blockValues, timeOrderValues } },
      ),
    ];
  });
}
