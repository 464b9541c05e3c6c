// Our compiler's bytecode on our interpreters: one routine for each animation, as in a bake. Each value is put
// in a column of the pose, where a bake would blend it in.
import { internals } from '../internals.js';
import { timed } from '../timing.js';
import { columnOf, FRAMES } from './inputs.js';

const { compileProgram, CONSTANTS, Machine, NEWEST_RULES, Op, RecordWriter, WordList } = internals;
const { BLOCK_FRAMES, RECORDS_ADDRESS } = CONSTANTS;

const BLOCKS = Array.from(
  { length: Math.ceil(FRAMES / BLOCK_FRAMES) },
  (_, index) => index * BLOCK_FRAMES,
).map((start) => ({
  start,
  frames: Math.min(BLOCK_FRAMES, FRAMES - start),
}));

function compile(machine, animations) {
  const lower =
    ({ expressions }) =>
    (lowering) => {
      const current = () => lowering.variables.value('context.this');
      const scope = { rules: NEWEST_RULES, actor: { prefix: '' }, current, report: () => undefined };
      expressions.forEach(({ root }, column) =>
        lowering.graph.unique(Op.Put, column, lowering.expression(root, scope)),
      );
    };
  return compileProgram(machine.vm.apply, { pinned: new Set() }, (compiler) => ({
    compiler,
    routines: animations.map((animation) => compiler.routine(animation.id, lower(animation), true)),
  }));
}

/** For each block, the address of the columns that the control pass would have captured. */
function writeCaptures(records, names) {
  return BLOCKS.map(({ start, frames }) => {
    const { words } = records;
    // Columns lie on 16-byte bounds, as the VM's own do.
    words.extend(-words.length & 3);
    const first = words.extend(names.length * BLOCK_FRAMES);
    names.forEach((name, index) =>
      words.floats.set(columnOf(name).subarray(start, start + frames), first + index * BLOCK_FRAMES),
    );
    return RECORDS_ADDRESS + first * 4;
  });
}

function load(machine, animations, inTimeOrder) {
  const { compiler, routines } = compile(machine, animations);
  const records = new RecordWriter();
  const written = new Map();
  const steps = routines.map(({ entry, reads }) => {
    const names = reads.map((slot) => compiler.symbols.nameOf(slot));
    if (!written.has(String(names))) written.set(String(names), writeCaptures(records, names));
    return {
      address: records.add('Step', { entry, captures: records.list(reads) }),
      captures: written.get(String(names)),
    };
  });
  const channelCount = Math.ceil(Math.max(...animations.map(({ expressions }) => expressions.length)) / 3);
  const image = { compiler, records, keys: new WordList(0), address: records.add('Image', { channelCount }) };
  machine.begin(image, { frameCount: FRAMES, inTimeOrder });
  return steps;
}

export const vm = (inTimeOrder) => (animations) => {
  const machine = new Machine();
  const steps = load(machine, animations, inTimeOrder);
  const { runStep, poseColumn } = machine.vm;
  return {
    answers(index) {
      const { address, captures } = steps[index];
      const columns = animations[index].expressions.map((_, column) => poseColumn(column) / 4);
      const answers = new Float32Array(columns.length * FRAMES);
      BLOCKS.forEach(({ start, frames }, block) => {
        // In time order each frame overwrites the last, so they are read one by one.
        const span = inTimeOrder ? 1 : frames;
        for (let lane = 0; lane < frames; lane += span) {
          runStep(address, captures[block] + lane * 4, span);
          columns.forEach((word, column) =>
            answers.set(machine.floats.subarray(word, word + span), column * FRAMES + start + lane),
          );
        }
      });
      return answers;
    },
    time: () =>
      timed(() => {
        for (const { address, captures } of steps)
          for (let block = 0; block < BLOCKS.length; block++)
            runStep(address, captures[block], BLOCKS[block].frames);
      }),
  };
};
