import { warning, type Diagnostic } from '../../diagnostics.js';
import { overLimit, type Limits } from '../../limits.js';
import type { Compiler, Routine } from '../../molang/compiler.js';
import type { Value } from '../../molang/graph.js';
import type { Lowering } from '../../molang/lower.js';
import { parse } from '../../molang/parser.js';
import { rulesFor, type Rules } from '../../molang/rules.js';
import { TALLIES, type Actor, type Scope } from '../../molang/scope.js';
import type { Parsed, Problem } from '../../molang/syntax.js';
import type { Animation, Expression, Molang, Place, Script } from '../../pack/model.js';
import { locateExpression } from '../../pack/place.js';
import { lineAt, splitScript } from './script-pieces.js';

export type Surroundings = Pick<Scope, 'current' | 'override' | 'array'>;

/** Where a name is first read with no `??` to guard it. */
export interface FirstRead {
  readonly expression: Expression;
  readonly offset: number;
}

/** Brings a pack's Molang into one program, and notes what it reads, assigns and gets wrong. */
export class Sources {
  readonly diagnostics: Diagnostic[] = [];
  readonly reads = new Map<string, FirstRead | undefined>();
  assigned = new Set<string>();
  /** In a profiled program, the first of the `TALLIES` counters of each expression and each animation. */
  readonly counters = new Map<Expression | Animation, number>();
  /** The place of the last loop in each routine that has one, by its entry. */
  readonly loopPlaces = new Map<number, Place>();
  private readonly parsed = new Map<Rules, Map<string, Parsed>>();
  private readonly reported = new Set<Expression>();
  private lastWithEffects: Place | undefined;

  constructor(
    readonly compiler: Compiler,
    readonly limits: Limits,
    readonly profiled: boolean,
  ) {}

  parse({ text, place }: Expression): Parsed {
    const rules = rulesFor(place.file.molangVersion);
    let known = this.parsed.get(rules);
    if (!known) this.parsed.set(rules, (known = new Map()));
    let parsed = known.get(text);
    if (!parsed) known.set(text, (parsed = parse(text, rules, this.limits.molangDepth)));
    return parsed;
  }

  routine(label: string, build: (lowering: Lowering) => Value | void, inBlocks = false): Routine {
    const routine = this.compiler.routine(label, build, inBlocks);
    if (routine.hasLoop && this.lastWithEffects) this.loopPlaces.set(routine.entry, this.lastWithEffects);
    return routine;
  }

  /** A routine for one value; nothing where it is absent. */
  valueRoutine(label: string, molang: Molang | undefined, actor: Actor): Routine | undefined {
    return molang === undefined
      ? undefined
      : this.routine(label, (lowering) => this.value(lowering, molang, actor));
  }

  scriptRoutine(label: string, script: Script, actor: Actor): Routine | undefined {
    return script.length === 0
      ? undefined
      : this.routine(label, (lowering) => this.script(lowering, script, actor));
  }

  value(lowering: Lowering, molang: Molang, actor: Actor, surroundings?: Surroundings): Value {
    if (typeof molang === 'number') return lowering.graph.constant(molang);
    const value = this.lower(lowering, molang, undefined, actor, surroundings);
    lowering.variables.forgetTemps();
    return value;
  }

  /** A script's lines share their temps, as vanilla expects. A `return` ends only its own line. */
  script(lowering: Lowering, script: Script, actor: Actor): void {
    for (const { whole, lines } of splitScript(script)) this.lower(lowering, whole, lines, actor);
    lowering.variables.forgetTemps();
  }

  countersOf(owner: Expression | Animation): number | undefined {
    if (!this.profiled) return undefined;
    if (!this.counters.has(owner)) this.counters.set(owner, this.counters.size * TALLIES.length);
    return this.counters.get(owner);
  }

  report(expression: Expression, { code, message, offset }: Problem): void {
    const location = locateExpression(expression, offset);
    if (code === 'molang-too-deep')
      this.diagnostics.push(overLimit('molangDepth', this.limits, message, location).diagnostic);
    else
      this.diagnostics.push(
        warning(
          code,
          code === 'molang-syntax' ? `${message}; the expression counts as 0` : message,
          location,
        ),
      );
  }

  /** Parses an expression, and reports its problems the first time. */
  checked(expression: Expression, lines?: Script): Parsed {
    const parsed = this.parse(expression);
    if (parsed.problems.length > 0 && !this.reported.has(expression)) {
      this.reported.add(expression);
      for (const problem of parsed.problems) this.reportIn(expression, lines, problem);
    }
    return parsed;
  }

  listenersFor(whole: Expression, lines?: Script): Pick<Scope, 'report' | 'onRead'> {
    return {
      report: (problem) => this.reportIn(whole, lines, problem),
      onRead: (name, offset, guarded) => {
        if (!this.reads.get(name))
          this.reads.set(name, guarded ? undefined : lineAt(lines ?? [whole], offset));
      },
    };
  }

  private reportIn(whole: Expression, lines: Script | undefined, problem: Problem): void {
    const { expression, offset } = lineAt(lines ?? [whole], problem.offset);
    this.report(expression, { code: problem.code, message: problem.message, offset });
  }

  private lower(
    lowering: Lowering,
    whole: Expression,
    lines: Script | undefined,
    actor: Actor,
    surroundings?: Surroundings,
  ): Value {
    const { root, hasEffects } = this.checked(whole, lines);
    if (hasEffects) this.lastWithEffects = whole.place;
    const { report, onRead } = this.listenersFor(whole, lines);
    return lowering.expression(root, {
      rules: rulesFor(whole.place.file.molangVersion),
      actor,
      current: surroundings?.current,
      override: surroundings?.override,
      array: surroundings?.array,
      counters: this.countersOf(whole),
      report,
      onRead,
      onAssign: (name) => this.assigned.add(name),
    });
  }
}
