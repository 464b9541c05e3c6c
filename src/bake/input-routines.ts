import { warning, type Diagnostic } from '../diagnostics.js';
import type { Routine } from '../molang/compiler.js';
import type { Lowering } from '../molang/lower.js';
import { NEWEST_RULES } from '../molang/rules.js';
import type { Scope } from '../molang/scope.js';
import { builtInSlot } from '../molang/symbols.js';
import { locateExpression } from '../pack/place.js';
import { givenInput, namesReadBy, parseInput } from '../plan/inputs.js';
import type { InputMap } from '../plan/program.js';
import { restingValue, type Models } from '../plan/resting.js';
import { readsSkeleton } from '../plan/skeleton-queries.js';
import type { LinkedEntity } from './link/link.js';

const isTemp = (name: string): boolean => name.startsWith('temp.');

/** Compiles, for each set of inputs, the routine that gives them their values at the start of a frame. */
export class InputRoutines {
  /** Every name that the program reads from outside, or might. */
  readonly names: readonly string[];
  readonly readSkeleton: boolean;
  private readonly compiled = new Map<string, Routine>();
  private last: { inputs: InputMap; models: Models; routine: Routine } | undefined;
  private readonly readByInputs = new Set<string>();
  private readonly resting = new Map<string, string | undefined>();

  constructor(private readonly linked: LinkedEntity) {
    const { symbols } = linked.compiler;
    this.names = [...symbols.slots.keys()].filter((name) => !isTemp(name));
    this.readSkeleton = this.names.some(readsSkeleton);
    // A variable that scripts also assign only starts at its resting value.
    for (const name of linked.assigned) {
      const start = isTemp(name) ? NaN : Number(this.restingOf(name, {}));
      if (!Number.isNaN(start)) symbols.initial.floats.set([start, 1], symbols.slotOf(name));
    }
  }

  routine(inputs: InputMap, models: Models): Routine {
    if (this.last?.inputs === inputs && this.last.models === models) return this.last.routine;
    let key = this.readSkeleton ? `${models.own?.id} ${models.root?.id}` : '';
    inputs.forEach((molang, name) => (key += `\n${name}=${molang}`));
    let routine = this.compiled.get(key);
    if (!routine) {
      routine = this.linked.compiler.routine('inputs', (lowering) => this.lower(lowering, inputs, models));
      this.compiled.set(key, routine);
    }
    this.last = { inputs, models, routine };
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
    return [...workspace.sources.reads].flatMap(([name, read]) => {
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
  }

  /** See `Stage.inputValue`. */
  valueOf(name: string, inputs: InputMap, models: Models): { value?: number } | undefined {
    const molang = this.molangOf(name, inputs, models);
    if (molang === undefined) return undefined;
    const { root } = parseInput(molang);
    const { graph, symbols } = this.linked.compiler;
    if (root.kind === 'number') return { value: Math.fround(root.value) };
    if (root.kind === 'string') return { value: symbols.stringValue(root.value) };
    // Compiling folds all that it can, so whatever is not a constant by then depends on time.
    const node = this.routine(inputs, models).stores.get(symbols.slotOf(name));
    return node !== undefined && graph.isConstant(node) ? { value: graph.number(node) } : {};
  }

  private molangOf(name: string, inputs: InputMap, models: Models): string | undefined {
    return (
      givenInput(inputs, name) ?? (this.linked.assigned.has(name) ? undefined : this.restingOf(name, models))
    );
  }

  private lower(lowering: Lowering, inputs: InputMap, models: Models): void {
    const { graph, variables } = lowering;
    const { symbols } = this.linked.compiler;
    const done = new Set<string>();
    const give = (name: string): void => {
      if (done.has(name)) return;
      done.add(name);
      const molang = this.molangOf(name, inputs, models);
      if (molang === undefined) return;
      const { root } = parseInput(molang);
      for (const read of namesReadBy(root)) {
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
    this.names.forEach(give);
  }

  restingOf(name: string, models: Models): string | undefined {
    // Queries are about the holder where there is one, which comes first in the cast.
    const { entity } = this.linked.cast[0];
    if (this.readSkeleton && readsSkeleton(name)) return restingValue(name, entity, models);
    if (!this.resting.has(name)) this.resting.set(name, restingValue(name, entity, models));
    return this.resting.get(name);
  }
}
