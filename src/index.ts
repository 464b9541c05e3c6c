export { bake } from './batch/bake.js';
export type { BakeResult, EntityResult } from './batch/result.js';
export type { BakeOptions, Config } from './config/options.js';
export type { Diagnostic } from './diagnostics/diagnostic.js';
export type { Limits } from './diagnostics/limits.js';
export type { Format } from './export/index.js';
export { evaluate, type EvaluateOptions, type Evaluation } from './vm/evaluate.js';
