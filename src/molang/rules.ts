import type { Dialect, SourceFile } from '../pack/model.js';
import type { BinaryOperator } from './syntax.js';

/** What differs between engine versions, and between the game and mods. */
export interface Rules {
  readonly dialect: Dialect;
  /** Arithmetic on a string or a statement, and `(6 7)`, are refused. */
  readonly checksOperands: boolean;
  readonly conditionalsNestRightwards: boolean;
  /** Otherwise a divisor that is not a literal loses its sign. */
  readonly signedDivision: boolean;
  /** A greater number binds tighter. */
  readonly precedence: ReadonlyMap<string, number>;
}

type Levels = readonly (readonly (BinaryOperator | '^')[])[];

// Loosest first. Division binds tighter than multiplication, which only rounding and overflow reveal.
const ARITHMETIC: Levels = [['+', '-'], ['*', '%'], ['/']];
const LOGIC: Levels = [['||'], ['&&'], ['==', '!='], ['<', '<=', '>', '>=']];
const OLD_LOGIC: Levels = [['&&'], ['||'], ['!='], ['<='], ['>'], ['>='], ['=='], ['<']];

function rank(levels: Levels): Map<string, number> {
  return new Map(levels.flatMap((level, index) => level.map((operator) => [operator, index + 1] as const)));
}

const CHANGES = [1_017_040, 1_018_010, 1_018_020, 1_019_060];

const BY_CHANGES_IN_FORCE: readonly Rules[] = [0, 1, 2, 3, 4].map((inForce) => ({
  dialect: 'game',
  checksOperands: inForce >= 1,
  conditionalsNestRightwards: inForce >= 2,
  precedence: rank([...(inForce >= 3 ? LOGIC : OLD_LOGIC), ...ARITHMETIC]),
  signedDivision: inForce >= 4,
}));

export const NEWEST_RULES = BY_CHANGES_IN_FORCE[CHANGES.length];

export const MOD_RULES: Rules = {
  ...NEWEST_RULES,
  dialect: 'mod',
  precedence: rank([...LOGIC, ['+', '-'], ['*', '/', '%'], ['^']]),
};

export function rulesOf({ dialect, molangVersion }: SourceFile): Rules {
  return dialect === 'mod' ? MOD_RULES : rulesFor(molangVersion);
}

/** `version` is `major * 1e6 + minor * 1e3 + patch`. Equal rules are the same object. */
export function rulesFor(version: number): Rules {
  let inForce = 0;
  while (inForce < CHANGES.length && version >= CHANGES[inForce]) inForce++;
  return BY_CHANGES_IN_FORCE[inForce];
}
