/** A `warning` was baked on the assumption that it states; an `error` means that something was left out. */
export type Severity = 'warning' | 'error';

export interface Location {
  file?: string;
  /** From 1. */
  line?: number;
  /** From 1, in the file's line. For a fault inside an expression it points at the fault. */
  column?: number;
  /** The JSON path, such as `animations["animation.fox.walk"].bones.head.rotation[0]`. */
  path?: string;
  /** The Molang text at fault. */
  expression?: string;
  /** From 1, inside `expression`. */
  expressionColumn?: number;
}

export interface Diagnostic extends Location {
  severity: Severity;
  /** A stable kebab-case name, listed in docs/diagnostics.md. */
  code: string;
  message: string;
  /** The entity that it concerns, when the cause is not in one file alone. */
  entity?: string;
}

export function warning(code: string, message: string, location?: Location): Diagnostic {
  return { severity: 'warning', code, message, ...location };
}

export function error(code: string, message: string, location?: Location): Diagnostic {
  return { severity: 'error', code, message, ...location };
}

/** Gives up one unit of work (a file, a clip, an entity). Whoever catches it reports it and goes on. */
export class Refusal extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/** The call itself is wrong, so nothing was done. The command exits with 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
