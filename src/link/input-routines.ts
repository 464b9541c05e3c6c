import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { InputMap } from '../game/inputs.js';
import { givenInput, namesReadBy, parseInput } from '../game/inputs.js';
import { nameOfProperty, restingValue } from '../game/resting.js';
import { readsSkeleton, type Models } from '../game/skeleton-queries.js';
import type { Routine } from '../molang/compiler.js';
import type { Lowering } from '../molang/lower.js';
import { bareName } from '../molang/names.js';
import { NEWEST_RULES } from '../molang/rules.js';
import type { Scope } from '../molang/scope.js';
import { builtInSlot } from '../molang/symbols.js';
import { isTemp } from '../molang/variables.js';
import { locateExpression } from '../pack/place.js';
import { groupBy, remembered } from '../util/lists.js';
import type { LinkedEntity } from './link.js';
import { behaviorWarning, guessStringProperties } from './missing-behavior.js';

const READS_A_CLOCK = /(life|clip)_time/;
const NO_INPUTS: InputMap = new Map();
const NO_NAMES: ReadonlySet<string> = new Set();
/** More than an entity of any real pack has. */
const MOST_SCRIPTS_KEPT = 1000;

/** How a run's inputs get their values. */
export interface InputScript {
  /** Runs at the start of each frame. */
  readonly routine: Routine;
  /** Pairs of a slot and a value. Nothing else writes these slots, so setting them once will do. */
  readonly literals: readonly number[];
}

/** Compiles, for each set of inputs, the routine that gives them their values at the start of a frame. */
export class InputRoutines {
  readonly readSkeleton: boolean;
  /** For a bare query name, the forms with arguments that the program reads. */
  private readonly withArguments: ReadonlyMap<string, string[]>;
  /** The names whose resting value is more than a literal, and so has to be computed. */
  private readonly computed: string[] = [];
  private readonly compiled = new Map<string, Routine>();
  private readonly scripts = new Map<InputMap, InputScript & { readonly models: Models }>();
  private readonly literals = new Map<string, number | undefined>();
  private restingReads: ReadonlySet<string> | undefined;
  private readonly readByInputs = new Set<string>();
  private readonly resting = new Map<string, string | undefined>();
  private readonly reads = new Map<string, string[]>();
  private guesses: ReadonlyMap<string, string> | undefined;

  constructor(private readonly linked: LinkedEntity) {
    const { symbols } = linked.compiler;
    const names = [...symbols.slots.keys()].filter((name) => !isTemp(name));
    this.readSkeleton = names.some(readsSkeleton);
    const calls = names.filter((name) => name.endsWith(')'));
    this.withArguments = groupBy(calls, bareName);
    for (const name of names) {
      const molang = this.restingOf(name, {});
      const literal = molang === undefined ? undefined : this.literalOf(molang);
      // A literal is in its slot from the start, so a variable that scripts assign starts there too.
      if (literal !== undefined) symbols.initial.floats.set([literal, 1], symbols.slotOf(name));
      else if (molang !== undefined || (this.readSkeleton && readsSkeleton(name))) this.computed.push(name);
    }
  }

  /** Most of the inputs that the planner tries are plain numbers, which need no code of their own. */
  script(inputs: InputMap, models: Models): InputScript {
    let script = this.scripts.get(inputs);
    if (script?.models === models) return script;
    const { assigned, compiler } = this.linked;
    const byResting = (this.restingReads ??= this.reachedFrom(this.computed, NO_INPUTS, models));
    const byGiven = this.reachedFrom(this.computedAmong(inputs), inputs, models);
    const literals: number[] = [];
    const computed = new Map<string, string>();
    inputs.forEach((molang, name) => {
      const value = this.literalOf(molang);
      const isInCode =
        byResting.has(name) || byGiven.has(name) || assigned.has(name) || this.withArguments.has(name);
      const slot = compiler.symbols.slots.get(name);
      if (value === undefined || isInCode) computed.set(name, molang);
      else if (slot !== undefined) literals.push(slot, value);
    });
    script = { routine: this.routine(computed, models), literals, models };
    if (this.scripts.size >= MOST_SCRIPTS_KEPT) this.scripts.clear();
    this.scripts.set(inputs, script);
    return script;
  }

  private computedAmong(inputs: InputMap): string[] {
    const names: string[] = [];
    inputs.forEach((molang, name) => this.literalOf(molang) === undefined && names.push(name));
    return names;
  }

  /** These names, all that their values read in turn, and the bare name of each. */
  private reachedFrom(names: readonly string[], inputs: InputMap, models: Models): ReadonlySet<string> {
    if (names.length === 0) return NO_NAMES;
    const reached = new Set(names);
    for (const name of reached) {
      const molang = this.molangOf(name, inputs, models);
      if (name.includes('(')) reached.add(bareName(name));
      if (molang !== undefined) for (const read of this.readsOf(molang)) reached.add(read);
    }
    return reached;
  }

  private readsOf(molang: string): readonly string[] {
    return remembered(this.reads, molang, () => namesReadBy(parseInput(molang).root));
  }

  /** Gives every one of these inputs its value, and the resting ones that take code. */
  routine(inputs: InputMap, models: Models): Routine {
    let key = this.readSkeleton ? `${models.own?.id} ${models.root?.id}` : '';
    inputs.forEach((molang, name) => (key += `\n${name}=${molang}`));
    let routine = this.compiled.get(key);
    if (!routine) {
      routine = this.linked.compiler.routine('inputs', (lowering) => this.lower(lowering, inputs, models));
      this.compiled.set(key, routine);
    }
    return routine;
  }

  /** What the entity reads, and what the inputs of its clips read in turn. */
  namesRead(): string[] {
    const { workspace, render, compiler } = this.linked;
    const byRender = render.reads.flatMap((slot) => compiler.symbols.nameOf(slot) ?? []);
    return [...new Set([...workspace.sources.reads.keys(), ...byRender, ...this.readByInputs])].filter(
      (name) => !isTemp(name),
    );
  }

  /** One warning for each name that is read but that neither the pack, the game nor the user sets. */
  unsetWarnings(given: ReadonlySet<string>): Diagnostic[] {
    const { assigned, workspace } = this.linked;
    const unset = [...workspace.sources.reads].flatMap(([name, read]) => {
      const isOwn = name.startsWith('variable.') || isTemp(name);
      if (!read || !isOwn || assigned.has(name) || given.has(name) || this.restingOf(name, {}) !== undefined)
        return [];
      const advice = isTemp(name) ? '' : `; give it a value with --set '${name}=...'`;
      return [
        warning(
          'unset-variable',
          `nothing sets ${name}, so it reads 0${advice}`,
          locateExpression(read.expression, read.offset),
        ),
      ];
    });
    return [...unset, ...behaviorWarning(this.linked, given, (name) => this.restingOf(name, {}))];
  }

  /** See `Simulator.inputValue`. */
  valueOf(name: string, inputs: InputMap, models: Models): { value?: number } | undefined {
    const molang = this.molangOf(name, inputs, models);
    if (molang === undefined) return undefined;
    const value = this.literalOf(molang);
    if (value !== undefined || READS_A_CLOCK.test(molang)) return { value };
    const { graph, symbols } = this.linked.compiler;
    // Compiling folds all that it can, so whatever is not a constant by then depends on time.
    const relevant = this.dependsOn(name, inputs, models) ? inputs : NO_INPUTS;
    const node = this.script(relevant, models).routine.stores.get(symbols.slotOf(name));
    return node !== undefined && graph.isConstant(node) ? { value: graph.number(node) } : {};
  }

  private literalOf(molang: string): number | undefined {
    if (!this.literals.has(molang)) {
      const { root } = parseInput(molang);
      const text = root.kind === 'string' ? this.linked.compiler.symbols.stringValue(root.value) : undefined;
      this.literals.set(molang, root.kind === 'number' ? Math.fround(root.value) : text);
    }
    return this.literals.get(molang);
  }

  private molangOf(name: string, inputs: InputMap, models: Models): string | undefined {
    return (
      givenInput(inputs, name) ?? (this.linked.assigned.has(name) ? undefined : this.restingOf(name, models))
    );
  }

  private lower(lowering: Lowering, inputs: InputMap, models: Models): void {
    const { graph, variables } = lowering;
    const { symbols } = this.linked.compiler;
    const { given } = this.linked;
    given?.beginInputs(lowering);
    const done = new Set<string>();
    const give = (name: string): void => {
      if (done.has(name)) return;
      done.add(name);
      const molang = this.molangOf(name, inputs, models);
      if (molang === undefined) return;
      const { root } = parseInput(molang);
      for (const read of this.readsOf(molang)) {
        this.readByInputs.add(read);
        give(read);
      }
      // An input that replaces one of the VM's own values can still read the original.
      const original = builtInSlot(name);
      const override: Scope['override'] = (read) => {
        if (read === name) return original === undefined ? undefined : variables.load(original);
        const isAtZero =
          read.startsWith('query.') &&
          !symbols.isBuiltIn(read) &&
          !given?.inputs.has(read) &&
          this.molangOf(read, inputs, models) === undefined;
        return isAtZero ? graph.constant(0) : undefined;
      };
      const value = lowering.expression(root, {
        rules: NEWEST_RULES,
        actor: { prefix: '' },
        override,
        report: () => undefined,
      });
      variables.forgetTemps();
      variables.assign(name, { value, isSet: graph.constant(1) }, graph.constant(1));
    };
    const giveForms = (name: string): void => {
      if (symbols.slots.has(name)) give(name);
      this.withArguments.get(name)?.forEach(give);
    };
    inputs.forEach((_, name) => giveForms(name));
    this.computed.forEach(give);
  }

  restingOf(name: string, models: Models): string | undefined {
    // Queries are about the holder where there is one, which comes first among the actors.
    const { entity } = this.linked.actors[0];
    if (this.readSkeleton && readsSkeleton(name)) {
      const key = `${name} ${models.own?.id} ${models.root?.id}`;
      return remembered(this.resting, key, () => restingValue(name, entity, models));
    }
    if (!this.resting.has(name))
      this.resting.set(name, restingValue(name, entity, models) ?? this.guessed(name));
    return this.resting.get(name);
  }

  private guessed(name: string): string | undefined {
    return nameOfProperty(name) ? (this.guesses ??= guessStringProperties(this.linked)).get(name) : undefined;
  }

  /** Whether any of these inputs bears on a name's value. */
  private dependsOn(name: string, inputs: InputMap, models: Models): boolean {
    if (givenInput(inputs, name) !== undefined) return true;
    const molang = this.restingOf(name, models);
    if (molang === undefined) return false;
    return this.readsOf(molang).some((read) => read !== name && this.dependsOn(read, inputs, models));
  }
}
