import type { Graph, Value } from './graph.js';
import { INSTRUCTION_WORDS, isEffect, Op, VALUE_OPERANDS } from './opcodes.js';
import type { Symbols } from './symbols.js';
import type { WordList } from './word-list.js';

export interface Emitted {
  /** The index of the first instruction. */
  readonly entry: number;
  readonly registers: number;
  /** The slots that it reads, in the order of their capture numbers. */
  readonly reads: readonly number[];
  /** The nodes that its effects depend on, in order. */
  readonly live: readonly Value[];
}

export interface EmitOptions {
  /** Whether it may run over a block of frames, where a variable is a captured column and not a slot. */
  readonly inBlocks: boolean;
  readonly hasLoop: boolean;
}

const WORD_BYTES = 4;
const registerOperand = (register: number): number => -(register + 1) * WORD_BYTES;

// Indexed from the routine's first node, and kept between routines since most are tiny.
let usesLeft = new Int32Array(1024);
let operandOf = new Int32Array(1024);

/** Turns the graph's newest routine into instructions at the end of `code`, leaving out what no effect needs. */
export function emit(
  graph: Graph,
  symbols: Symbols,
  code: WordList,
  { inBlocks, hasLoop }: EmitOptions,
): Emitted {
  const { start } = graph;
  const live = findLive(graph);
  const entry = code.length / INSTRUCTION_WORDS;
  const storedSlots = inBlocks ? undefined : findStoredSlots(graph, live);
  const reads: number[] = [];
  const free: number[] = [];
  let registers = 0;

  const use = (node: Value): number => {
    const operand = operandOf[node - start];
    // A later pass of a loop may still need it, so routines with loops reuse no register.
    if (--usesLeft[node - start] === 0 && operand < 0 && !hasLoop) free.push(operand);
    return operand;
  };

  for (let index = 0; index < live.length; index++) {
    const node = live[index];
    let op = graph.op(node);
    let a = graph.operand(node, 0);
    if (op === Op.Constant) {
      operandOf[node - start] = symbols.initial.push(a) * WORD_BYTES;
      continue;
    }
    let b = graph.operand(node, 1);
    let c = graph.operand(node, 2);
    if (op === Op.Label) {
      operandOf[node - start] = code.length / INSTRUCTION_WORDS;
      continue;
    }
    if (op === Op.Mul && usesLeft[node - start] === FUSED) continue;
    if (op === Op.Add && (usesLeft[a - start] === FUSED || usesLeft[b - start] === FUSED)) {
      const product = usesLeft[a - start] === FUSED ? a : b;
      op = Op.MulAdd;
      c = product === a ? b : a;
      a = graph.operand(product, 0);
      b = graph.operand(product, 1);
    } else if (op === Op.Load) {
      b = reads.push(a) - 1;
      c = 0;
      if (storedSlots && !storedSlots.has(a)) {
        operandOf[node - start] = a * WORD_BYTES;
        continue;
      }
      a *= WORD_BYTES;
    } else if (op === Op.Store) a *= WORD_BYTES;
    else if (op === Op.Repeat) b = operandOf[b - start];

    const values = VALUE_OPERANDS[op];
    const at = code.extend(INSTRUCTION_WORDS);
    const words = code.ints;
    words[at] = op;
    words[at + 2] = values & 1 ? use(a) : a;
    words[at + 3] = values & 2 ? use(b) : b;
    words[at + 4] = values & 4 ? use(c) : c;
    words[at + 1] = isEffect(op)
      ? graph.target(node)
      : (operandOf[node - start] = free.pop() ?? registerOperand(registers++));
  }
  return { entry, registers, reads, live };
}

/** In `usesLeft`: a product whose only user is a sum, which takes it in as a `MulAdd`. */
const FUSED = -1;

function findLive(graph: Graph): Value[] {
  const { start, size } = graph;
  if (usesLeft.length < size - start) {
    usesLeft = new Int32Array((size - start) * 2);
    operandOf = new Int32Array(usesLeft.length);
  }
  usesLeft.fill(0, 0, size - start);
  const live: Value[] = [];
  const sums: Value[] = [];
  for (let node = size - 1; node >= start; node--) {
    const op = graph.op(node);
    if (usesLeft[node - start] === 0 && !isEffect(op) && op !== Op.Label) continue;
    live.push(node);
    if (op === Op.Add) sums.push(node);
    const values = VALUE_OPERANDS[op];
    if (values & 1) usesLeft[graph.operand(node, 0) - start]++;
    if (values & 2) usesLeft[graph.operand(node, 1) - start]++;
    if (values & 4) usesLeft[graph.operand(node, 2) - start]++;
  }
  for (let index = 0; index < sums.length; index++) {
    const node = sums[index];
    for (let side = 0; side < 2; side++) {
      const term = graph.operand(node, side);
      if (graph.op(term) !== Op.Mul || usesLeft[term - start] !== 1) continue;
      usesLeft[term - start] = FUSED;
      break;
    }
  }
  return live.reverse();
}

/** An instruction may read any other slot in place, since it holds the same value all through the routine. */
function findStoredSlots(graph: Graph, live: readonly Value[]): Set<number> {
  const slots = new Set<number>();
  for (let index = 0; index < live.length; index++) {
    if (graph.op(live[index]) !== Op.Store) continue;
    const slot = graph.operand(live[index], 0);
    slots.add(slot).add(slot + 1);
  }
  return slots;
}
