import type { Compiler, Routine } from './compiler.js';
import { INSTRUCTION_WORDS, Op, OPCODES } from './opcodes.js';
import type { Symbols } from './symbols.js';

/** The shortest decimal that reads back as this f32. */
export function shortest(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return value === 0 ? value : rounded;
  }
  return value;
}

/** A value as Molang spells it. */
export function spell(value: number, symbols: Symbols): string {
  const text = symbols.textOf(value);
  if (text === undefined) return String(shortest(value));
  return text.startsWith("'") ? text.slice(1) : `'${text}'`;
}

/** One line for each instruction of a routine. */
export function disassemble({ code, symbols }: Compiler, { entry }: Routine): string[] {
  const describe = (offset: number): string => {
    const slot = offset / 4;
    if (slot < 0) return `r${-slot - 1}`;
    const owner = symbols.nameOf(slot - 1);
    return (
      symbols.nameOf(slot) ?? (owner ? `is_set(${owner})` : spell(symbols.initial.floats[slot], symbols))
    );
  };
  const lines: string[] = [];
  for (let index = entry, op = -1; op !== Op.Return; index++) {
    const [opcode, target, ...fields] = code.ints.subarray(
      index * INSTRUCTION_WORDS,
      (index + 1) * INSTRUCTION_WORDS,
    );
    const { name, kind, operands } = OPCODES[(op = opcode)];
    const shown = [...operands].map((letter, at) =>
      letter === 'i' ? `#${fields[at]}` : describe(fields[at]),
    );
    const result = kind === 'effect' ? '' : `${describe(target)} = `;
    lines.push(`${String(index).padStart(4)}  ${result.padStart(6)}${name} ${shown.join(', ')}`);
  }
  return lines;
}
