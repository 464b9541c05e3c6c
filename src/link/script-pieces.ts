import type { Expression, Script } from '../pack/model.js';

/** Lines of a script that make up one expression. */
export interface Piece {
  readonly whole: Expression;
  readonly lines: Script;
}

const SEPARATOR = ' ';
const ENDS_MIDWAY = /[-+*/?:,=<>&|!]\s*$/;
const STARTS_MIDWAY = /^\s*[*/?:,=<>&|]/;

function openBrackets(text: string): number {
  const code = text.replace(/'[^']*'/g, '');
  return (code.match(/[({[]/g)?.length ?? 0) - (code.match(/[)}\]]/g)?.length ?? 0);
}

/** Splits a script as finely as it goes, so that one bad line costs only itself. */
export function splitScript(script: Script): Piece[] {
  if (script.length === 1) return script[0].text.trim() ? [{ whole: script[0], lines: script }] : [];
  const pieces: Piece[] = [];
  const opened = script.map(({ text }) => openBrackets(text));
  for (let first = 0; first < script.length;) {
    let last = first;
    let open = opened[first];
    const goesOn = (): boolean =>
      open > 0 || ENDS_MIDWAY.test(script[last].text) || STARTS_MIDWAY.test(script[last + 1].text);
    while (last + 1 < script.length && goesOn()) open += opened[++last];
    // A bracket that no later line closes is this line's own fault.
    const lines = script.slice(first, open > 0 ? first + 1 : last + 1);
    const text = lines.map((line) => line.text).join(SEPARATOR);
    if (text.trim())
      pieces.push({ whole: lines.length === 1 ? lines[0] : { text, place: lines[0].place }, lines });
    first += lines.length;
  }
  return pieces;
}

/** The line that holds an offset into the joined text, and the offset within it. */
export function lineAt(lines: Script, offset: number): { expression: Expression; offset: number } {
  let index = 0;
  while (index + 1 < lines.length && offset > lines[index].text.length)
    offset -= lines[index++].text.length + SEPARATOR.length;
  return { expression: lines[index], offset };
}
