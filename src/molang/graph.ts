import { Op, VALUE_OPERANDS, type Arithmetic } from './opcodes.js';

/** A node's index in its graph. Operands always come before their users. */
export type Value = number;

const FIELDS = 5;
const scratch = new Float32Array(1);
const scratchBits = new Int32Array(scratch.buffer);

/**
 * Single-assignment nodes for all the routines of one program, each routine a run of its own.
 * Within a routine, nodes are folded and shared as they are built.
 */
export class Graph {
  size = 0;
  /** Where the routine being built begins. */
  start = 0;
  /** Whether any routine draws a random number. */
  hasDraws = false;
  private nodes = new Int32Array(1024 * FIELDS);
  private numbers = new Float32Array(this.nodes.buffer);
  /** Open addressing. An entry below `start` belongs to an earlier routine and counts as free. */
  private table = new Int32Array(2048).fill(-1);

  constructor(readonly arithmetic: Arithmetic) {}

  op(node: Value): number {
    return this.nodes[node * FIELDS];
  }

  target(node: Value): number {
    return this.nodes[node * FIELDS + 1];
  }

  /** 0, 1 and 2 give a, b and c. */
  operand(node: Value, index: number): number {
    return this.nodes[node * FIELDS + 2 + index];
  }

  isConstant(node: Value): boolean {
    return this.nodes[node * FIELDS] === Op.Constant;
  }

  /** The number that a constant node holds. */
  number(node: Value): number {
    return this.numbers[node * FIELDS + 2];
  }

  is(node: Value, number: number): boolean {
    return this.isConstant(node) && this.number(node) === number;
  }

  beginRoutine(): void {
    this.start = this.size;
  }

  constant(number: number): Value {
    scratch[0] = number;
    return this.shared(Op.Constant, scratchBits[0], 0, 0);
  }

  /** A pure operation. Operands that it doesn't take are left out. */
  apply(op: number, a: Value, b: Value = a, c: Value = b): Value {
    const { nodes } = this;
    const isConstantA = nodes[a * FIELDS] === Op.Constant;
    const isConstantB = nodes[b * FIELDS] === Op.Constant;
    if (isConstantA && isConstantB && nodes[c * FIELDS] === Op.Constant)
      return this.constant(this.arithmetic(op, this.number(a), this.number(b), this.number(c)));
    const simpler = this.simplify(op, a, b, c);
    if (simpler >= 0) return simpler;
    const operands = VALUE_OPERANDS[op];
    // One order for both spellings, with a constant second, where the VM keeps it out of memory.
    const commutes = op === Op.Add || op === Op.Mul;
    if (commutes && (isConstantA || (a > b && !isConstantB))) return this.shared(op, b, a, 0);
    return this.shared(op, a, operands & 2 ? b : 0, operands & 4 ? c : 0);
  }

  /** The one node of this routine with these fields. */
  shared(op: number, a: number, b: number, c: number): Value {
    const { nodes, table, start } = this;
    const mask = table.length - 1;
    let bucket = hash(op, a, b, c) & mask;
    for (let node = table[bucket]; node >= start; node = table[(bucket = (bucket + 1) & mask)]) {
      const at = node * FIELDS;
      if (nodes[at + 2] === a && nodes[at] === op && nodes[at + 3] === b && nodes[at + 4] === c) return node;
    }
    const node = (table[bucket] = this.size);
    this.unique(op, a, b, c);
    return node;
  }

  /** A node that is never merged with another: an effect, a draw, or a read of the pose. */
  unique(op: number, a = 0, b = 0, c = 0, target = 0): Value {
    const at = this.size * FIELDS;
    if (at === this.nodes.length) this.growNodes();
    const { nodes } = this;
    nodes[at] = op;
    nodes[at + 1] = target;
    nodes[at + 2] = a;
    nodes[at + 3] = b;
    nodes[at + 4] = c;
    if ((++this.size - this.start) * 2 > this.table.length) this.growTable();
    return this.size - 1;
  }

  /** Exactly 0 or 1. */
  truth(node: Value): Value {
    const op = this.op(node);
    if (op === Op.Not || (op >= Op.Less && op <= Op.Or) || this.is(node, 1)) return node;
    return this.apply(Op.NotEqual, node, this.constant(0));
  }

  /** Only identities that hold for every value, NaN and -0 included; so `x * 0` and `x + 0` stay. */
  private simplify(op: number, a: Value, b: Value, c: Value): Value {
    if (op === Op.Mul) return this.is(b, 1) ? a : this.is(a, 1) ? b : -1;
    if (op === Op.Select) return this.simplifySelect(a, b, c);
    if (op === Op.Ratio) return this.is(b, 1) ? a : -1;
    if (op === Op.Neg) return this.op(a) === Op.Neg ? this.operand(a, 0) : -1;
    if (op !== Op.And && op !== Op.Or) return -1;
    const known = this.isConstant(a) ? a : b;
    if (!this.isConstant(known)) return -1;
    const decides = (this.number(known) !== 0) === (op === Op.Or);
    return decides ? this.constant(op === Op.Or ? 1 : 0) : this.truth(known === a ? b : a);
  }

  private simplifySelect(test: Value, yes: Value, no: Value): Value {
    if (this.isConstant(test)) return this.number(test) !== 0 ? yes : no;
    if (yes === no) return yes;
    if (this.op(test) === Op.Not) return this.apply(Op.Select, this.operand(test, 0), no, yes);
    // Both arms of a conditional that assign one variable: its earlier value drops out.
    if (this.op(yes) === Op.Select && this.operand(yes, 0) === test) {
      return this.apply(Op.Select, test, this.operand(yes, 1), no);
    }
    return -1;
  }

  private growNodes(): void {
    const larger = new Int32Array(this.nodes.length * 2);
    larger.set(this.nodes);
    this.nodes = larger;
    this.numbers = new Float32Array(larger.buffer);
  }

  private growTable(): void {
    const table = new Int32Array(this.table.length * 4).fill(-1);
    for (const node of this.table) {
      if (node < this.start) continue;
      let bucket = hash(this.op(node), this.operand(node, 0), this.operand(node, 1), this.operand(node, 2));
      while (table[bucket & (table.length - 1)] >= 0) bucket++;
      table[bucket & (table.length - 1)] = node;
    }
    this.table = table;
  }
}

function hash(op: number, a: number, b: number, c: number): number {
  const mixed =
    Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) +
    Math.imul(b, 0x297a2d39) +
    Math.imul(c, 0x1b873593) +
    Math.imul(op, 0x9e3779b1);
  return (mixed ^ (mixed >>> 14)) & 0x3fffffff;
}
