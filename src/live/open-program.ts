import { hashText } from '../runtime/hash-text.js';
import type { Bone } from '../runtime/tables.js';
import type { Controller, Input, LiveEntity, OpenOptions, Program, SpawnOptions } from './api.js';
import { readDescription, type Description } from './description.js';
import { DrawReader } from './draws.js';
import { Entity, type Shared } from './entity.js';
import { splitParts } from './format.js';
import { damaged, ProgramError } from './program-error.js';
import { InputNames, Strings } from './values.js';
import { loadVm, OutOfMemory, Runaway, type EventListener, type Vm } from './vm.js';

/**
 * Opens a file that was baked with `--format program`.
 *
 *     const program = await openProgram(await (await fetch('wolf.bbprogram')).arrayBuffer());
 *     const wolf = program.spawn();
 *     wolf.set('query.is_sitting', true);
 *     program.step(1 / 60);
 *     const matrices = wolf.pose().computeMatrices();
 *
 * @throws {ProgramError} for a file that is cut short, altered, newer than this reader, or no program.
 */
export async function openProgram(
  bytes: ArrayBufferLike | ArrayBufferView,
  options: OpenOptions = {},
): Promise<Program> {
  if (typeof bytes?.byteLength !== 'number')
    throw new TypeError("openProgram takes a file's bytes, as an ArrayBuffer or a Uint8Array.");
  const [code, image, json] = splitParts(
    ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes),
  );
  const description = readDescription(json);
  const vm = await loadVm(code);
  return new OpenProgram(description, vm, place(image, description, vm), options);
}

/** Returns the address of the program in the VM. */
function place(image: Uint8Array, description: Description, { exports }: Vm): number {
  const { firstVariable, variables, skeletons, controllers } = description;
  try {
    const address = exports.reserve(image.length) >>> 0;
    new Uint8Array(exports.memory.buffer).set(image, address);
    const crowd = exports.open(address, image.length);
    if (exports.matches(crowd, firstVariable, variables.length, skeletons.length, controllers.length))
      return crowd;
    exports.close(crowd);
  } catch (thrown) {
    throw thrown instanceof OutOfMemory ? thrown : damaged(`its VM cannot load it (${String(thrown)})`);
  }
  throw damaged('its description is not of its image');
}

/** Frees the programs that are dropped without `dispose`. */
const abandoned = new FinalizationRegistry<{ vm: Vm; crowd: number }>(({ vm, crowd }) =>
  vm.exports.close(crowd),
);

// eslint-disable-next-line no-console -- An entity must not stop in silence.
const printError = (error: Error): void => console.error(error);

class OpenProgram implements Program, EventListener {
  readonly id: string;
  readonly kind: Description['kind'];
  readonly inputs: readonly Input[];
  readonly skeletons: ReadonlyMap<string, readonly Bone[]>;
  readonly controllers: readonly Controller[];
  readonly entities: Entity[] = [];
  readonly #shared: Shared;
  readonly #onError: NonNullable<OpenOptions['onError']>;
  #matrices = new Float32Array(0);
  #spawns = 0;
  #isDisposed = false;

  constructor(description: Description, vm: Vm, crowd: number, { onError = printError }: OpenOptions) {
    this.id = description.id;
    this.kind = description.kind;
    this.inputs = description.inputs;
    this.skeletons = new Map(description.skeletons.map(({ id, bones }) => [id, bones]));
    this.controllers = description.controllers;
    this.#onError = onError;
    this.#shared = {
      program: this,
      description,
      vm,
      crowd,
      inputNames: new InputNames(description),
      strings: new Strings(description),
      drawReaders: description.draws.map((draw) => new DrawReader(draw, description)),
      skeletonIndices: new Map(description.skeletons.map(({ id }, index) => [id, index])),
      steps: 0,
      remove: (entity) => this.#remove(entity),
      explain: (thrown) => explain(thrown, description),
    };
    abandoned.register(this, { vm, crowd }, this);
  }

  get matrices(): Float32Array {
    const { vm, crowd } = this.#open();
    const length = vm.exports.matrixCapacity(crowd) * 16;
    // The array moves only when it grows, and a view is empty once the whole memory has grown.
    if (this.#matrices.length !== length)
      this.#matrices = new Float32Array(vm.exports.memory.buffer, vm.exports.matrices(crowd) >>> 0, length);
    return this.#matrices;
  }

  get matrixCount(): number {
    const { vm, crowd } = this.#open();
    return vm.exports.matrixCount(crowd);
  }

  spawn({ seed = this.#spawns, scenario = 'idle' }: SpawnOptions = {}): LiveEntity {
    const { vm, crowd } = this.#open();
    if (!Number.isSafeInteger(seed)) throw new RangeError(`A seed must be a whole number, not ${seed}.`);
    let address: number;
    try {
      // The planner seeds a clip from the same text.
      address = vm.exports.spawn(crowd, hashText(`${seed} ${this.id} scenario/${scenario}`));
    } catch (thrown) {
      throw this.#shared.explain(thrown);
    }
    const entity = new Entity(this.#shared, address, this.entities.length);
    this.entities.push(entity);
    this.#spawns++;
    return entity;
  }

  step(seconds: number): void {
    const { vm, crowd } = this.#open();
    if (!Number.isFinite(seconds) || seconds < 0)
      throw new RangeError(
        `A step must be a finite number of seconds, and not negative, but it is ${seconds}.`,
      );
    this.#shared.steps++;
    vm.listener = this;
    try {
      vm.exports.step(crowd, seconds, 0);
    } catch (thrown) {
      // The listeners run last, since they may call into the VM.
      for (const entity of this.#resume(seconds, thrown)) this.#onError(entity.error!, entity);
    } finally {
      vm.listener = undefined;
    }
  }

  dispose(): void {
    if (this.#isDisposed) return;
    while (this.entities.length > 0) this.entities[this.entities.length - 1].dispose();
    this.#isDisposed = true;
    abandoned.unregister(this);
    this.#shared.vm.exports.close(this.#shared.crowd);
  }

  noteEvent(entityIndex: number, id: number): void {
    this.entities[entityIndex].noteEvent(id);
  }

  /** Finishes a step that has failed, without the entities that it fails on. Returns those. */
  #resume(seconds: number, failure: unknown): Entity[] {
    const { vm, crowd, explain } = this.#shared;
    const stopped: Entity[] = [];
    for (;;) {
      const entity =
        failure instanceof OutOfMemory ? undefined : this.entities[vm.exports.stopEntityInHand(crowd)];
      if (!entity) throw explain(failure);
      if (!entity.error) stopped.push(entity);
      entity.noteStop(explain(failure));
      try {
        vm.exports.step(crowd, seconds, 1);
        return stopped;
      } catch (thrown) {
        failure = thrown;
      }
    }
  }

  /** As in the VM, the last entity takes its place. */
  #remove(entity: Entity): void {
    const last = this.entities.pop()!;
    if (last !== entity) this.entities[(last.index = entity.index)] = last;
  }

  #open(): Shared {
    if (this.#isDisposed) throw new Error(`The program of ${this.id} has been disposed of.`);
    return this.#shared;
  }
}

function explain(thrown: unknown, { id, loops, stepLimit }: Description): Error {
  if (thrown instanceof OutOfMemory) return thrown;
  if (!(thrown instanceof Runaway)) return damaged(`its VM failed (${String(thrown)})`);
  const where = loops.find(([entry]) => entry === thrown.entry)?.[1] ?? 'its inputs';
  return new ProgramError(
    'runaway',
    `One ${id} has stopped, because the loops in ${where} ran more than ${stepLimit} instructions in one step. ` +
      'If that is meant, bake the program with a higher --limit frameSteps.',
  );
}
