import { readFileSync } from 'node:fs';
import { instantiateSync } from '@assemblyscript/loader';
import { distFile } from '../util/dist.js';

// The loader is deprecated upstream, so this file alone knows of it.

type Global = { readonly value: number };

/** The exports of assembly/index.ts. */
export type VmExports = {
  readonly memory: WebAssembly.Memory;
  readonly slots: Global;
  readonly entity: Global;
  readonly stateEntries: Global;
  readonly faults: Global;
  readonly counters: Global;
  readonly tracks: Global;
  readonly events: Global;
  readonly eventCount: Global;
  readonly top: Global;
  readonly loopSteps: Global;
  growTo(address: number): void;
  begin(image: number, run: number): void;
  advance(frames: number): void;
  runFrame(entry: number): number;
  apply(op: number, a: number, b: number, c: number): number;
};

let compiled: WebAssembly.Module | undefined;

/** Compiled once for a process. */
export function vmModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(distFile('vm.wasm'))));
}

/** Gives a worker the module that the main thread compiled. */
export function adoptVmModule(module: WebAssembly.Module): void {
  compiled = module;
}

export function instantiateVm(overrun: (kind: number, entry: number) => never): VmExports {
  // The instance's own exports, since the loader wraps each in a function that costs more than most calls do.
  return instantiateSync(vmModule(), { host: { overrun } }).instance.exports as unknown as VmExports;
}
