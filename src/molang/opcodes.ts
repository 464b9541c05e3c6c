/**
 * The instruction set, listed once. The compiler, the disassembler and the constants of the VM
 * (`npm run generate`) all come from this table.
 *
 * An instruction is five 32-bit words: `opcode, target, a, b, c`. Each letter of `operands` describes
 * one of a, b and c: `v` is a value, `i` an integer, `s` a slot that is named and not read as a value.
 * A value is a byte offset from the base of the slots: negative for a register, else a slot.
 *
 * `pure` instructions depend on their operands alone, so they fold. `read` ones also depend on the VM.
 * Both write the register `target`. An `effect` has no result, and `target` is one more integer.
 */
const TABLE = {
  Neg: ['pure', 'v'],
  Not: ['pure', 'v'],
  Abs: ['pure', 'v'],
  Ceil: ['pure', 'v'],
  Floor: ['pure', 'v'],
  Trunc: ['pure', 'v'],
  Round: ['pure', 'v'],
  Sqrt: ['pure', 'v'],
  Sin: ['pure', 'v'],
  Cos: ['pure', 'v'],
  Add: ['pure', 'vv'],
  Sub: ['pure', 'vv'],
  Mul: ['pure', 'vv'],
  /** 0 where the divisor is next to 0. */
  Div: ['pure', 'vv'],
  /** Plain IEEE division. */
  Ratio: ['pure', 'vv'],
  /** `a < b ? a : b`, so `b` wins against NaN. */
  Min: ['pure', 'vv'],
  Max: ['pure', 'vv'],
  CopySign: ['pure', 'vv'],
  Less: ['pure', 'vv'],
  LessEqual: ['pure', 'vv'],
  Equal: ['pure', 'vv'],
  NotEqual: ['pure', 'vv'],
  And: ['pure', 'vv'],
  Or: ['pure', 'vv'],
  Select: ['pure', 'vvv'],
  Clamp: ['pure', 'vvv'],
  /** `a * b + c`, rounded after each step. */
  MulAdd: ['pure', 'vvv'],
  /** 0 where the divisor is 0. */
  Mod: ['pure', 'vv'],
  MinAngle: ['pure', 'v'],
  Exp: ['pure', 'v'],
  Ln: ['pure', 'v'],
  Pow: ['pure', 'vv'],
  Asin: ['pure', 'v'],
  Acos: ['pure', 'v'],
  Atan2: ['pure', 'vv'],
  /** The easing curve numbered `b`, at `a`. */
  Ease: ['pure', 'vv'],
  /** The sum of `a` draws seeded by `c`: whole numbers below `b`, or fractions if `b` is 0. */
  Dice: ['pure', 'vvv'],

  /** Slot `a`. Over a block, the routine's capture `b` holds what the slot held on each frame. */
  Load: ['read', 'si'],
  /** A random fraction for call site `a` on this frame; if `b`, also for this pass of a loop. */
  Draw: ['read', 'ii'],
  /** The rest value of pose column `a` plus all that was applied to it so far. */
  This: ['read', 'i'],
  /** In key table `a` at time `b`: the index of the left key, and the fraction of the way to the next. */
  KeyIndex: ['read', 'iv'],
  KeyFraction: ['read', 'iv'],

  /** Variable `a` takes the value `b`, and counts as set if `c`. */
  Store: ['effect', 'svv'],
  /** Goes back to instruction `b` if `a`. */
  Repeat: ['effect', 'vi'],
  Return: ['effect', 'v'],
  /** Adds `b` to counter `a`. Only profiled programs hold it. */
  Count: ['effect', 'iv'],
  /** Blends `b` into pose column `a` at weight `c`. A value that is not finite marks fault `target`. */
  Blend: ['effect', 'ivv'],
  /** Blends key table `a`, at time `b` and weight `c`, into its channel. `target` tells the planner how far it swings. */
  BlendKeys: ['effect', 'ivv'],
  /** Key cell `a`, which a key holding Molang points to, takes `b`. */
  PutCell: ['effect', 'iv'],
  /** Column `a` takes `b` outright. */
  Put: ['effect', 'iv'],
  /** Puts the three channels of bone `a` back at rest. */
  ResetBone: ['effect', 'i'],
  /** A cross-fade by the shortest path: keep the pose so far; trade it for the old state's; mix by `a`. */
  SavePose: ['effect', ''],
  SwapPose: ['effect', ''],
  MergePoses: ['effect', 'v'],

  /** Only in graphs: the bits of a number. Instructions read constants from slots. */
  Constant: ['mark', 'i'],
  /** Only in graphs: where a `Repeat` goes back to. */
  Label: ['mark', ''],
} as const;

export type OpName = keyof typeof TABLE;
export type OpKind = (typeof TABLE)[OpName][0];

export const OPCODES: readonly { name: OpName; kind: OpKind; operands: string }[] = Object.entries(TABLE).map(
  ([name, [kind, operands]]) => ({ name: name as OpName, kind, operands }),
);

export const Op = Object.fromEntries(OPCODES.map(({ name }, code) => [name, code])) as Readonly<
  Record<OpName, number>
>;

export const INSTRUCTION_WORDS = 5;

/** Below this magnitude `Div` takes a divisor for 0. */
export const SMALLEST_DIVISOR = 2 ** -23;

/** For each opcode, bits 0 to 2 say which of a, b and c are values. */
export const VALUE_OPERANDS = Uint8Array.from(OPCODES, ({ operands }) =>
  [...operands].reduce((bits, letter, index) => bits | (letter === 'v' ? 1 << index : 0), 0),
);

/** The pure instructions before this one have a vector form; the others run lane by lane. */
export const FIRST_LANE_OP = Op.Exp;

export const isPure = (op: number): boolean => op < Op.Load;
export const isEffect = (op: number): boolean => op >= Op.Store && op < Op.Constant;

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
