import picocolors from 'picocolors';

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

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}
