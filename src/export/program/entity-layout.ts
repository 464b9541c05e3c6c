import type { LinkedEntity } from '../../link/link.js';
import type { PlayerNode } from '../../link/program.js';
import type { Output } from '../../link/render.js';
import type { Routine } from '../../molang/compiler.js';
import { INSTRUCTION_WORDS, Op } from '../../molang/opcodes.js';
import { isTemp } from '../../molang/variables.js';
import { wordsOf } from '../../vm/records.js';
import type { Drawables } from './drawables.js';

/** The model's scale comes before the render controllers' results. */
const SCALE_WORDS = 3;
/** What a cross-fade by the shortest path adds to a tape: three steps, of which one captures a weight. */
const SHORTEST_PATH_WORDS = 4;

/**
 * Where the parts of a live entity lie in its layout, in words: a `LiveEntity`, its status, its variables, its
 * outputs, a `Drawn` for each draw, and its tape. All the program's code must have been compiled.
 */
export class EntityLayout {
  /** The slots that each entity has its own copy of. Those that code assigns come first. */
  readonly variables: readonly number[];
  readonly assignedCount: number;
  readonly outputCount: number;
  readonly tapeWords: number;
  /** For each skeleton, where its row of `RelativeStatus` lies in the status, in bytes. */
  readonly relativesAt: readonly number[];
  readonly variablesAt: number;
  readonly outputsAt: number;
  readonly drawnAt: number;
  readonly tapeAt: number;
  private readonly firstColumn: number;

  constructor(linked: LinkedEntity, { all, draws }: Drawables) {
    const { compiler, workspace, outputs, roots, render, given } = linked;
    const named = [...compiler.symbols.slots].filter(([name]) => !isTemp(name)).map(([, slot]) => slot);
    const slots = [...named, ...(given?.slots.values() ?? [])];
    const stored = storedSlots(compiler.code.view());
    const assigned = slots.filter((slot) => stored.has(slot));
    this.variables = [...assigned, ...slots.filter((slot) => !stored.has(slot))];
    this.assignedCount = assigned.length;
    this.firstColumn = workspace.boneCount * 9;
    this.outputCount = SCALE_WORDS + outputs.channels.length * 3;
    // Tapes are copied a vector at a time.
    this.tapeWords = (capturedWords(render) + mostTapeWords(roots) + 3) & ~3;

    this.relativesAt = all.map(() => workspace.relativeStatuses());
    this.variablesAt = wordsOf('LiveEntity') + workspace.statusBytes / 4;
    this.outputsAt = this.variablesAt + this.variables.length * 2;
    this.drawnAt = this.outputsAt + this.outputCount;
    this.tapeAt = this.drawnAt + draws.length * wordsOf('Drawn');
  }

  /** Which of the entity's outputs holds a render controller's result; -1 if that is constant or missing. */
  indexOf(output: Output | undefined): number {
    return output && 'column' in output ? SCALE_WORDS + output.column - this.firstColumn : -1;
  }
}

function storedSlots(code: Int32Array): Set<number> {
  const slots = new Set<number>();
  for (let at = 0; at < code.length; at += INSTRUCTION_WORDS)
    if (code[at] === Op.Store) slots.add(code[at + 2] / 4);
  return slots;
}

const capturedWords = ({ reads, hasLoop }: Routine): number => reads.length + Number(hasLoop);

/** A controller plays two states at most: the current one, and one that is fading out. */
function mostTapeWords(players: readonly PlayerNode[]): number {
  let words = 0;
  for (const { animation, states } of players) {
    if (animation?.pose) words += 1 + capturedWords(animation.pose);
    const [largest = 0, next = 0] = states.map((state) => mostTapeWords(state.players)).sort((a, b) => b - a);
    words += largest + next;
    if (states.some(({ definition }) => definition.fadeByShortestPath)) words += SHORTEST_PATH_WORDS;
  }
  return words;
}
