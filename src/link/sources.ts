import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Limits } from '../diagnostics/limits.js';
import type { Compiler, Routine } from '../molang/compiler.js';
import { diagnoseProblem } from '../molang/diagnose.js';
import type { Value } from '../molang/graph.js';
import type { Lowering } from '../molang/lower.js';
import { parseCached } from '../molang/parse-cache.js';
import { rulesOf } from '../molang/rules.js';
import { TALLIES, type Actor, type Scope } from '../molang/scope.js';
import type { Parsed, Problem } from '../molang/syntax.js';
import { templateFor, type Template } from '../molang/templates.js';
import type { Animation, Expression, Molang, Place, Script } from '../pack/model.js';
import { locateExpression } from '../pack/place.js';
import { lineAt, splitScript } from './script-pieces.js';

// These rule out most texts with no need for a tree.
const MAY_USE_THIS = /this/i;
const MAY_HAVE_EFFECTS = /=|loop|for_each/i;

export interface Surroundings extends Pick<Scope, 'current' | 'override' | 'array'> {
  /** Whether a text that the routine has met before may skip the lowering. Bones repeat each other a lot. */
  readonly sharesRepeats?: boolean;
}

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
  /** In the routine being built, the value of each expression that is the same wherever it stands. */
  private readonly lowered = new Map<string, Value>();
  private readonly reported = new Set<Expression>();
  private lastWithEffects: Place | undefined;
  /** What is being lowered. One set of listeners serves every expression through it. */
  private current!: { readonly whole: Expression; readonly lines?: Script; readonly template: Template };

  constructor(
    readonly compiler: Compiler,
    readonly limits: Limits,
    readonly profiled: boolean,
  ) {}

  usesThis(expression: Expression): boolean {
    return MAY_USE_THIS.test(expression.text) && this.templateOf(expression).parsed.usesThis;
  }

  hasEffects(expression: Expression): boolean {
    return MAY_HAVE_EFFECTS.test(expression.text) && this.templateOf(expression).parsed.hasEffects;
  }

  routine(label: string, build: (lowering: Lowering) => Value | void, inBlocks = false): Routine {
    if (this.lowered.size > 0) this.lowered.clear();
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
    const sharesRepeats = surroundings?.sharesRepeats === true && !this.profiled;
    const known = sharesRepeats ? this.lowered.get(molang.text) : undefined;
    if (known !== undefined) return known;
    const value = this.lower(lowering, molang, undefined, actor, surroundings);
    lowering.variables.forgetTemps();
    const { isPlain, problems } = this.current.template.parsed;
    if (sharesRepeats && isPlain && problems.length === 0) this.lowered.set(molang.text, value);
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

  report(expression: Expression, problem: Problem): void {
    this.diagnostics.push(
      diagnoseProblem(problem, this.limits, locateExpression(expression, problem.offset)),
    );
  }

  /** Parses an expression, and reports its problems the first time. */
  checked(expression: Expression): Parsed {
    const parsed = parseCached(expression.text, rulesOf(expression.place.file), this.limits.molangDepth);
    this.reportOnce(expression, undefined, parsed);
    return parsed;
  }

  /** For a tree from `checked`. */
  listenersFor(expression: Expression): Pick<Scope, 'report' | 'onRead'> {
    return {
      report: (problem) => this.report(expression, problem),
      onRead: (name, offset, guarded) => {
        if (!this.reads.get(name)) this.reads.set(name, guarded ? undefined : { expression, offset });
      },
    };
  }

  private readonly onProblem = (problem: Problem): void => {
    const { whole, lines, template } = this.current;
    this.reportIn(whole, lines, { ...problem, offset: template.offsetOf(problem.offset) });
  };

  private readonly onRead = (name: string, offset: number, guarded: boolean): void => {
    if (this.reads.get(name)) return;
    const { whole, lines, template } = this.current;
    this.reads.set(name, guarded ? undefined : lineAt(lines ?? [whole], template.offsetOf(offset)));
  };

  private readonly onAssign = (name: string): void => void this.assigned.add(name);

  /** See `templateFor`. */
  templateOf({ text, place }: Expression): Template {
    return templateFor(text, rulesOf(place.file), this.limits.molangDepth);
  }

  private reportOnce(whole: Expression, lines: Script | undefined, { problems }: Parsed): void {
    if (problems.length === 0 || this.reported.has(whole)) return;
    this.reported.add(whole);
    for (const problem of problems) this.reportIn(whole, lines, problem);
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
    const template = this.templateOf(whole);
    const { parsed } = template;
    this.current = { whole, lines, template };
    this.reportOnce(whole, lines, parsed);
    if (parsed.hasEffects) {
      this.lastWithEffects = whole.place;
      this.lowered.clear();
    }
    return lowering.expression(parsed.root, {
      rules: template.rules,
      actor,
      current: surroundings?.current,
      override: surroundings?.override,
      array: surroundings?.array,
      counters: this.countersOf(whole),
      report: this.onProblem,
      onRead: this.onRead,
      onAssign: this.onAssign,
    });
  }
}
