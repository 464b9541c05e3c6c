import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { CODES } from '../../src/diagnostics/codes.js';
import { ROOT } from '../support/index.js';

/** The functions whose first argument is a code. */
const REPORTERS = new Set(['warning', 'error', 'warn', 'warnOfKey', 'report', 'demand']);
const CODE = /^[a-z]+(-[a-z]+)+$/;
/** The parser's own name for what is reported as `limit-exceeded`. */
const INTERNAL = 'molang-too-deep';

/** The part of a node that gives a code, if any does. */
function codeOf(node) {
  if (ts.isCallExpression(node)) {
    const { expression, arguments: args } = node;
    return REPORTERS.has((expression.name ?? expression).text) ? args[0] : undefined;
  }
  if (node.name?.text === 'ProblemCode') return node.type;
  return node.name?.text === 'code' ? node.initializer : undefined;
}

function codesInSource() {
  const codes = new Set();
  const search = (node, givesCode) => {
    if (givesCode && ts.isStringLiteral(node) && CODE.test(node.text)) codes.add(node.text);
    const giver = codeOf(node);
    ts.forEachChild(node, (child) => void search(child, givesCode || child === giver));
  };
  const source = path.join(ROOT, 'src');
  for (const name of fs.readdirSync(source, { recursive: true }).filter((each) => each.endsWith('.ts'))) {
    const text = fs.readFileSync(path.join(source, name), 'utf8');
    search(ts.createSourceFile(name, text, ts.ScriptTarget.Latest), false);
  }
  codes.delete(INTERNAL);
  return [...codes].sort();
}

it('src/diagnostics/codes.ts and docs/diagnostics.md have one entry for each code in the source, and no other', () => {
  const page = fs.readFileSync(path.join(ROOT, 'docs', 'diagnostics.md'), 'utf8');
  const entries = [...page.matchAll(/^### `(.+)`$/gm)].map(([, code]) => code);
  const codes = codesInSource();
  expect(entries.sort()).toEqual(codes);
  expect(CODES).toEqual(codes);
});
