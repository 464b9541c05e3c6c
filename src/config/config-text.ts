import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type ParseError,
} from 'jsonc-parser';
import { UsageError } from '../diagnostics/diagnostic.js';
import type { KeyPath } from './rules.js';

const LENIENT = { allowTrailingComma: true };

function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** JSON with comments and trailing commas. */
export function parseLeniently(name: string, text: string): unknown {
  const faults: ParseError[] = [];
  const tree = parseTree(text, faults, LENIENT);
  if (tree && faults.length === 0) return getNodeValue(tree);

  const { line, column } = positionAt(text, faults[0].offset);
  const problem = printParseErrorCode(faults[0].error).replace(/\B[A-Z]/g, ' $&');
  throw new UsageError(`${name}:${line}:${column}: the config is not valid JSON: ${problem.toLowerCase()}`);
}

export function positionOfKey(text: string, key: KeyPath): { line: number; column: number } {
  const tree = parseTree(text, [], LENIENT);
  const value = tree && findNodeAtLocation(tree, [...key]);
  return positionAt(text, (value?.parent?.type === 'property' ? value.parent : value)?.offset ?? 0);
}
