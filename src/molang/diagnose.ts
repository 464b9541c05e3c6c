import { warning, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { overLimit, type Limits } from '../diagnostics/limits.js';
import type { Problem } from './syntax.js';

export function diagnoseProblem({ code, message }: Problem, limits: Limits, location: Location): Diagnostic {
  if (code === 'molang-too-deep') return overLimit('molangDepth', limits, message, location).diagnostic;
  return warning(
    code,
    code === 'molang-syntax' ? `${message}; the expression counts as 0` : message,
    location,
  );
}
