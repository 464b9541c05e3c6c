// Writes assembly/generated.ts from the tables that the compiler and the host use.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';
import { loadSource } from './build/source.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const GENERATED_FILE = `${ROOT}assembly/generated.ts`;

const ARITIES = ['unary', 'binary', 'ternary'];

const enumeration = (name, members) =>
  `export const enum ${name} {\n${Object.entries(members)
    .filter(([, value]) => typeof value === 'number')
    .map(([member, value]) => `${member} = ${value},`)
    .join('\n')}\n}`;

const zeroOf = (type) => (/^([if]\d\d|usize)$/.test(type) ? '0' : `changetype<${type}>(0)`);

const record = (name, fields) =>
  `@unmanaged\nexport class ${name} {\n${Object.entries(fields)
    .map(([field, type]) => `${field}: ${type} = ${zeroOf(type)};`)
    .join('\n')}\n}`;

const vectorDispatcher = (opcodes) => `
export class VectorOps {
  /** Hands an instruction that has a vector form to \`Runner\`, with its kernel as a type. */
  @inline static dispatch<Runner, Instruction>(op: i32, instruction: Instruction): void {
    const runner = changetype<Runner>(0);
    switch (op) {
      ${opcodes.map(({ name, operands }) => `case Op.${name}: runner.${ARITIES[operands.length - 1]}<kernels.${name}>(instruction); break;`).join('\n')}
    }
  }
}`;

const laneDispatcher = (opcodes) => `
export class LaneOps {
  /** Hands any other pure instruction to the method of \`Kernels\` that has its name. A missing one fails the build. */
  @inline static dispatch<Kernels>(op: i32, a: f32, b: f32, c: f32): f32 {
    const lane = changetype<Kernels>(0);
    switch (op) {
      ${opcodes.map(({ name, operands }) => `case Op.${name}: return lane.${name[0].toLowerCase() + name.slice(1)}(${['a', 'b', 'c'].slice(0, operands.length)});`).join('\n')}
    }
    return unreachable();
  }
}`;

export async function generateAssembly() {
  const tables = await loadSource('molang/opcodes', 'molang/symbols', 'vm/layout');
  const { CONSTANTS, EASING_FAMILIES, FIRST_LANE_OP, INSTRUCTION_WORDS, OPCODES, RECORDS } = tables;
  const { CurveKind, Loop, Op, Overrun, Phase, Slot } = tables;
  const Easing = Object.fromEntries(
    EASING_FAMILIES.map((name, index) => [name[0].toUpperCase() + name.slice(1), index]),
  );
  const parts = [
    `// Made by \`npm run generate\` from src/molang/opcodes.ts and src/vm/layout.ts, which explain it.\nimport { List } from './list';\nimport * as kernels from './vector-ops';`,
    Object.entries({ INSTRUCTION_WORDS, FIRST_LANE_OP, ...CONSTANTS })
      .map(([name, value]) => `export const ${name} = ${value};`)
      .join('\n'),
    ...Object.entries({ Op, Slot, Easing, Loop, Phase, CurveKind, Overrun }).map(([name, members]) =>
      enumeration(name, members),
    ),
    ...Object.entries(RECORDS).map(([name, fields]) => record(name, fields)),
    vectorDispatcher(OPCODES.slice(0, FIRST_LANE_OP)),
    laneDispatcher(OPCODES.slice(FIRST_LANE_OP, Op.Load)),
  ];
  return prettier.format(parts.join('\n\n'), {
    ...(await prettier.resolveConfig(GENERATED_FILE)),
    filepath: GENERATED_FILE,
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  fs.writeFileSync(GENERATED_FILE, await generateAssembly());
