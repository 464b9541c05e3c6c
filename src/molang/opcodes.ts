/**
 * The instruction set. The compiler, the disassembler and the constants of the VM (`npm run generate`) all come
 * from it. It is an enum so that the bundler writes the numbers into the compiler's loops.
 *
 * An instruction is five 32-bit words: `opcode, target, a, b, c`. A value among a, b and c is a byte offset from
 * the base of the slots: negative for a register, else a slot.
 *
 * There are four kinds, in this order. `pure` instructions depend on their operands alone, so they fold. `read`
 * ones, from `Load` on, also depend on the VM. Both write the register `target`. An `effect`, from `Store` on, has
 * no result, and `target` is one more integer. A `mark`, from `Constant` on, stands only in graphs.
 */
export enum Op {
  Neg,
  Not,
  Abs,
  Ceil,
  Floor,
  Trunc,
  Round,
  Sqrt,
  Sin,
  Cos,
  Add,
  Sub,
  Mul,
  /** 0 where the divisor is next to 0. */
  Div,
  /** Plain IEEE division. */
  Ratio,
  /** `a < b ? a : b`, so `b` wins against NaN. */
  Min,
  Max,
  CopySign,
  Less,
  LessEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Select,
  Clamp,
  /** `a * b + c`, rounded after each step. */
  MulAdd,
  /** 0 where the divisor is 0. */
  Mod,
  MinAngle,
  Exp,
  Ln,
  Pow,
  Asin,
  Acos,
  Atan2,
  /** The easing curve numbered `b`, at `a`. */
  Ease,
  /** The sum of `a` draws seeded by `c`: whole numbers below `b`, or fractions if `b` is 0. */
  Dice,

  /** Slot `a`. Over a block, the routine's capture `b` holds what the slot held on each frame. */
  Load,
  /** A random fraction for call site `a` on this frame; if `b`, also for this pass of a loop. */
  Draw,
  /** The rest value of pose column `a` plus all that was applied to it so far. */
  This,
  /** In key table `a` at time `b`: the index of the left key, and the fraction of the way to the next. */
  KeyIndex,
  KeyFraction,

  /** Variable `a` takes the value `b`, and counts as set if `c`. */
  Store,
  /** Goes back to instruction `b` if `a`. */
  Repeat,
  Return,
  /** Adds `b` to counter `a`. Only profiled programs hold it. */
  Count,
  /** Blends `b` into pose column `a` at weight `c`. A value that is not finite marks fault `target`. */
  Blend,
  /** Blends key table `a`, at time `b` and weight `c`, into its channel. `target` tells the planner how far it swings. */
  BlendKeys,
  /** Key cell `a`, which a key holding Molang points to, takes `b`. */
  PutCell,
  /** Column `a` takes `b` outright. */
  Put,
  /** Puts the three channels of bone `a` back at rest. */
  ResetBone,
  /** A cross-fade by the shortest path: keep the pose so far; trade it for the old state's; mix by `a`. */
  SavePose,
  SwapPose,
  MergePoses,

  /** Only in graphs: the bits of a number. Instructions read constants from slots. */
  Constant,
  /** Only in graphs: where a `Repeat` goes back to. */
  Label,
}

export type OpName = keyof typeof Op;
export type OpKind = 'pure' | 'read' | 'effect' | 'mark';

/** One letter for each of a, b and c: `v` is a value, `i` an integer, `s` a slot that is named and not read. */
const OPERANDS: Readonly<Record<OpName, string>> = {
  Neg: 'v',
  Not: 'v',
  Abs: 'v',
  Ceil: 'v',
  Floor: 'v',
  Trunc: 'v',
  Round: 'v',
  Sqrt: 'v',
  Sin: 'v',
  Cos: 'v',
  Add: 'vv',
  Sub: 'vv',
  Mul: 'vv',
  Div: 'vv',
  Ratio: 'vv',
  Min: 'vv',
  Max: 'vv',
  CopySign: 'vv',
  Less: 'vv',
  LessEqual: 'vv',
  Equal: 'vv',
  NotEqual: 'vv',
  And: 'vv',
  Or: 'vv',
  Select: 'vvv',
  Clamp: 'vvv',
  MulAdd: 'vvv',
  Mod: 'vv',
  MinAngle: 'v',
  Exp: 'v',
  Ln: 'v',
  Pow: 'vv',
  Asin: 'v',
  Acos: 'v',
  Atan2: 'vv',
  Ease: 'vv',
  Dice: 'vvv',
  Load: 'si',
  Draw: 'ii',
  This: 'i',
  KeyIndex: 'iv',
  KeyFraction: 'iv',
  Store: 'svv',
  Repeat: 'vi',
  Return: 'v',
  Count: 'iv',
  Blend: 'ivv',
  BlendKeys: 'ivv',
  PutCell: 'iv',
  Put: 'iv',
  ResetBone: 'i',
  SavePose: '',
  SwapPose: '',
  MergePoses: 'v',
  Constant: 'i',
  Label: '',
};

export const isPure = (op: number): boolean => op < Op.Load;
export const isEffect = (op: number): boolean => op >= Op.Store && op < Op.Constant;

function kindOf(op: Op): OpKind {
  if (op >= Op.Constant) return 'mark';
  return isPure(op) ? 'pure' : isEffect(op) ? 'effect' : 'read';
}

/** By opcode. */
export const OPCODES: readonly { name: OpName; kind: OpKind; operands: string }[] = Object.keys(OPERANDS).map(
  (_, op) => {
    const name = Op[op] as OpName;
    return { name, kind: kindOf(op), operands: OPERANDS[name] };
  },
);

export const INSTRUCTION_WORDS = 5;

/** Below this magnitude `Div` takes a divisor for 0. */
export const SMALLEST_DIVISOR = 2 ** -23;

/** For each opcode, bits 0 to 2 say which of a, b and c are values. */
export const VALUE_OPERANDS = Uint8Array.from(OPCODES, ({ operands }) =>
  [...operands].reduce((bits, letter, index) => bits | (letter === 'v' ? 1 << index : 0), 0),
);

/** The pure instructions before this one have a vector form; the others run lane by lane. */
export const FIRST_LANE_OP = Op.Exp;

/** An easing's number is `family * 3 + side`. */
export const EASING_FAMILIES = [
  'quad',
  'cubic',
  'quart',
  'quint',
  'sine',
  'expo',
  'circ',
  'back',
  'elastic',
  'bounce',
] as const;
export const EASING_SIDES = ['in', 'out', 'in_out'] as const;

/** Runs one pure instruction. The VM supplies it, so that folding rounds exactly as running does. */
export type Arithmetic = (op: number, a: number, b: number, c: number) => number;
