import { PoseRecorder } from '../../src/bake/poses.js';
import { VmSimulator } from '../../src/bake/vm-simulator.js';
import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { link } from '../../src/link/link.js';
import { EASING_FAMILIES, EASING_SIDES, Op } from '../../src/molang/opcodes.js';
import { CONSTANTS } from '../../src/vm/layout.js';
import { threadMachine } from '../../src/vm/machine.js';
import { loadRig } from '../bake/rig.js';

const { BLOCK_FRAMES } = CONSTANTS;

/** Counts that leave spare lanes, and that end before, on and after the end of a block. */
export const FRAME_COUNTS = [
  1,
  3,
  4,
  5,
  9,
  BLOCK_FRAMES - 1,
  BLOCK_FRAMES,
  BLOCK_FRAMES + 1,
  2 * BLOCK_FRAMES + 2,
];
/** Exact in binary, so that every frame's time is too. */
export const STEP = 1 / 16;

/** fast-check's settings. FUZZ_RUNS lengthens a run, and FUZZ_SEED varies it. */
export const runs = (count) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? count),
});

const instruction =
  (op) =>
  (a, b = 0) =>
    threadMachine().vm.apply(op, a, b, 0);

/**
 * The VM's own sine, power and so on, which maths.test.js holds to the true values. Given these, the
 * reference has to match bit for bit, where a tolerance would not survive a `floor` or a comparison.
 */
export const VM_LIBRARY = {
  ...Object.fromEntries(
    ['Sin', 'Cos', 'Exp', 'Ln', 'Pow', 'Asin', 'Acos', 'Atan2'].map((name) => [
      name.toLowerCase(),
      instruction(Op[name]),
    ]),
  ),
  ease: (family, side, t) =>
    instruction(Op.Ease)(t, EASING_FAMILIES.indexOf(family) * 3 + EASING_SIDES.indexOf(side)),
};

/** Links a rig, to be recorded with no planner in between. */
export function stageOf(spec) {
  const simulator = new VmSimulator(link(loadRig(spec), { limits: DEFAULT_LIMITS, pinned: new Set() }));
  const recorder = new PoseRecorder(simulator, new Map());
  const takeOf = ({ inputs = {}, ...more } = {}) => ({
    inputs: new Map(Object.entries(inputs)),
    step: STEP,
    seed: 7,
    warmupFrames: 0,
    ...more,
  });
  return {
    diagnostics: simulator.program.workspace.sources.diagnostics,
    runsInBlocks: !simulator.runsInTimeOrder(takeOf()),
    record(frameCount, { inTimeOrder = false, ...settings } = {}) {
      simulator.forcesTimeOrder = inTimeOrder;
      return recorder.record(takeOf(settings), frameCount);
    },
  };
}
