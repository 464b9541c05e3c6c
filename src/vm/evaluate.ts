import { UsageError, warning, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS, overLimit, withoutLimitAdvice } from '../diagnostics/limits.js';
import { compileProgram, type Compiler, type Routine } from '../molang/compiler.js';
import { diagnoseProblem } from '../molang/diagnose.js';
import { disassemble as listRoutine, shortest } from '../molang/disassemble.js';
import { unknownModQuery } from '../molang/mod-dialect.js';
import { parse } from '../molang/parser.js';
import { MOD_RULES, NEWEST_RULES, rulesFor, type Rules } from '../molang/rules.js';
import type { Problem } from '../molang/syntax.js';
import { WordList } from '../molang/word-list.js';
import { threadMachine, VmOverrun } from './machine.js';
import { RecordWriter } from './records.js';

export interface EvaluateOptions {
  /** The `min_engine_version` whose rules apply, as `'1.18.10'` or `[1, 18, 10]`. The newest by default. */
  readonly engineVersion?: string | readonly number[];
  /** Whose rules apply: the game's, which is the default, or those of Java mods. */
  readonly dialect?: 'game' | 'mod';
}

export interface Evaluation {
  /** A number in f32 precision, or the text of a string. */
  readonly value: number | string;
  readonly diagnostics: Diagnostic[];
}

interface Compiled {
  readonly compiler: Compiler;
  readonly routine: Routine;
  readonly diagnostics: Diagnostic[];
}

/**
 * Runs one expression on the VM, with no entity: queries read 0, and variables start unset.
 *
 * @example evaluate('math.lerp(4, 12, 0.25)').value // 6
 */
export function evaluate(source: string, options: EvaluateOptions = {}): Evaluation {
  const { compiler, routine, diagnostics } = compile(source, options);
  const machine = threadMachine();
  const records = new RecordWriter();
  const image = { compiler, records, keys: new WordList(0), address: records.add('Image', {}) };
  machine.begin(image, { stepLimit: DEFAULT_LIMITS.frameSteps });
  try {
    const value = machine.vm.runFrame(routine.entry);
    return { value: compiler.symbols.textOf(value)?.replace(/^'/, '') ?? shortest(value), diagnostics };
  } catch (thrown) {
    if (!(thrown instanceof VmOverrun)) throw thrown;
    const { diagnostic } = overLimit(
      'frameSteps',
      DEFAULT_LIMITS,
      'the work of loops',
      locationIn(source, 0),
    );
    return { value: 0, diagnostics: [...diagnostics, withoutLimitAdvice(diagnostic)] };
  }
}

/** The expression's bytecode, one instruction on each line. */
export function disassemble(source: string, options: EvaluateOptions = {}): string[] {
  const { compiler, routine } = compile(source, options);
  return listRoutine(compiler, routine);
}

function compile(source: string, options: EvaluateOptions): Compiled {
  if (typeof source !== 'string') throw new UsageError('the expression must be a string');
  const rules = chooseRules(options);
  const { root, problems } = parse(source, rules, DEFAULT_LIMITS.molangDepth);
  return compileProgram(threadMachine().vm.apply, { pinned: new Set() }, (compiler) => {
    const diagnostics = problems.map((problem) => diagnose(source, problem));
    const known = new Set<string>();
    const onRead = (name: string, offset: number, guarded: boolean): void => {
      if (guarded || known.has(name)) return;
      known.add(name);
      const at = locationIn(source, offset);
      const unknown = rules.dialect === 'mod' && unknownModQuery(name);
      if (unknown) diagnostics.push(warning('unknown-query', unknown, at));
      else if (/^(variable|temp)\./.test(name))
        diagnostics.push(warning('unset-variable', `nothing has set ${name}, so it reads 0`, at));
    };
    const report = (problem: Problem): void => void diagnostics.push(diagnose(source, problem));
    const scope = {
      rules,
      actor: { prefix: '' },
      report,
      onRead,
      onAssign: (name: string) => known.add(name),
    };
    return {
      compiler,
      routine: compiler.routine('', (lowering) => lowering.expression(root, scope)),
      diagnostics,
    };
  });
}

function chooseRules({ engineVersion, dialect = 'game' }: EvaluateOptions): Rules {
  if (dialect === 'mod') return MOD_RULES;
  if (dialect !== 'game') throw new UsageError(`"${dialect}" is not a dialect; choose game or mod`);
  if (engineVersion === undefined) return NEWEST_RULES;
  const text = Array.isArray(engineVersion) ? engineVersion.join('.') : String(engineVersion);
  if (!/^\d+(\.\d+){1,3}$/.test(text))
    throw new UsageError(`"${text}" is not an engine version such as 1.18.10`);
  const [major, minor, patch = 0] = text.split('.').map(Number);
  return rulesFor(major * 1e6 + minor * 1e3 + patch);
}

function diagnose(source: string, problem: Problem): Diagnostic {
  return withoutLimitAdvice(diagnoseProblem(problem, DEFAULT_LIMITS, locationIn(source, problem.offset)));
}

function locationIn(source: string, offset: number): Location {
  const lines = source.slice(0, offset).split('\n');
  return {
    line: lines.length,
    column: lines[lines.length - 1].length + 1,
    expression: source,
    expressionColumn: offset + 1,
  };
}
