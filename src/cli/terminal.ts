import picocolors from 'picocolors';

const USUAL_WIDTH = 80;
const LEAST_WIDTH = 40;

function colorsFor(stream: NodeJS.WriteStream) {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb';
  return picocolors.createColors(Boolean(isWanted && !NO_COLOR));
}

/** Colours for the standard output, where it is a terminal. */
export const paint = colorsFor(process.stdout);
export const paintStderr = colorsFor(process.stderr);

/** Spells out control characters, so that text from a pack cannot move the cursor or fake a line. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) =>
    /[\t\n\r]/.test(character) ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `COLUMNS`, or else the terminal's width, or else what every log viewer shows. */
export function widthOf(stream: NodeJS.WriteStream): number {
  return Math.max(LEAST_WIDTH, Number(process.env.COLUMNS) || stream.columns || USUAL_WIDTH);
}

// eslint-disable-next-line no-control-regex
export const cellsOf = (text: string): number => text.replace(/\x1b\[[\d;]*m/g, '').length;

/** Breaks a line between words, and indents the later parts. A word that is wider than the room stays whole. */
export function folded(line: string, width: number): string[] {
  if (cellsOf(line) <= width) return [line];
  const [first, ...words] = line.match(/ *[^ ]+/g) ?? [''];
  const indent = ' '.repeat(Math.min(first.length - first.trimStart().length + 2, width / 4));
  const lines = [first];
  for (const word of words) {
    if (cellsOf(lines[lines.length - 1] + word) <= width) lines[lines.length - 1] += word;
    else lines.push(indent + word.trimStart());
  }
  return lines;
}

export function printLines(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  const width = widthOf(stream);
  if (lines.length > 0) stream.write(`${lines.flatMap((line) => folded(line, width)).join('\n')}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}
