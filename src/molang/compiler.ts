import { hashText } from '../runtime/hash-text.js';
import { emit, type Emitted } from './emit.js';
import { Graph, type Value } from './graph.js';
import { Lowering } from './lower.js';
import { Op, type Arithmetic } from './opcodes.js';
import { Shapes } from './shapes.js';
import { Symbols } from './symbols.js';
import { WordList } from './word-list.js';

/** One entry point of a program. */
export interface Routine extends Emitted {
  readonly result: Value;
  /** The node that each variable it assigns is left with, by slot. */
  readonly stores: ReadonlyMap<number, Value>;
  /** Whether it assigns a variable or loops, so that it has to run one frame at a time. */
  readonly carriesState: boolean;
  readonly hasLoop: boolean;
}

/** Gathers the routines of one program, which share code space, slots and strings. */
export class Compiler {
  readonly graph: Graph;
  readonly symbols: Symbols;
  readonly code = new WordList(2048);
  /** The most that any routine needs. */
  registers = 0;

  constructor(
    arithmetic: Arithmetic,
    pinned: ReadonlySet<string>,
    readonly shapes: Shapes,
  ) {
    this.graph = new Graph(arithmetic);
    this.symbols = new Symbols(pinned);
  }

  /**
   * Compiles what `build` lowers; the value that it returns is the routine's result. `label` seeds the
   * routine's random calls, so that they don't depend on what else is compiled.
   */
  routine(label: string, build: (lowering: Lowering) => Value | void, inBlocks = false): Routine {
    const { graph } = this;
    const lowering = new Lowering(graph, this.symbols, this.shapes, hashText(label));
    const result = build(lowering) ?? graph.constant(0);
    const { variables, flow } = lowering;
    variables.forgetTemps();
    variables.store();
    graph.unique(Op.Return, result);
    const { hasLoop } = flow;
    const { entry, registers, reads, live } = emit(graph, this.symbols, this.code, { inBlocks, hasLoop });
    this.registers = Math.max(this.registers, registers);
    const { stores } = variables;
    return {
      entry,
      registers,
      reads,
      live,
      result,
      stores,
      hasLoop,
      carriesState: hasLoop || stores.size > 0,
    };
  }
}

/** What is given to a program from outside. */
export interface Outside {
  readonly pinned: ReadonlySet<string>;
  /** The canonical names under which a query has a value, although the program may not spell them. */
  readonly formsOf?: (query: string) => readonly string[];
}

/** Runs `compile`, and once more if that brought structs or computed arguments to light. */
export function compileProgram<T>(
  arithmetic: Arithmetic,
  { pinned, formsOf }: Outside,
  compile: (compiler: Compiler) => T,
): T {
  const first = new Compiler(arithmetic, pinned, new Shapes());
  const program = compile(first);
  const shapes = first.shapes.refine([...first.symbols.slots.keys(), ...pinned], formsOf);
  return shapes ? compile(new Compiler(arithmetic, pinned, shapes)) : program;
}
