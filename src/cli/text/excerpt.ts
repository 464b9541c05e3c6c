import { eastAsianWidth } from 'get-east-asian-width';
import { plain } from '../terminal.js';

const CUT = '...';
const TAB = '  ';
/** Text this many characters from the fault is out of any window, so a file of one long line stays cheap. */
const REACH = 1000;

/** Made on demand, since it loads locale data. */
let graphemes: Intl.Segmenter | undefined;

interface Glyph {
  readonly text: string;
  /** In cells of the terminal. */
  readonly width: number;
}

export interface Excerpt {
  readonly text: string;
  /** The cells that come before the fault. */
  readonly caret: number;
}

function widthOf(grapheme: string): number {
  if (/^[\p{M}\p{Cf}]+$/u.test(grapheme)) return 0;
  if (/\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u.test(grapheme)) return 2;
  return eastAsianWidth(grapheme.codePointAt(0) ?? 0);
}

/** Tabs become spaces, since their width would depend on where the window starts. */
function glyphsOf(source: string): Glyph[] {
  const text = plain(source.replaceAll('\t', TAB));
  if (/^[ -~]*$/.test(text)) return Array.from(text, (character) => ({ text: character, width: 1 }));
  graphemes ??= new Intl.Segmenter();
  return Array.from(graphemes.segment(text), ({ segment }) => ({ text: segment, width: widthOf(segment) }));
}

const cellsOf = (glyphs: readonly Glyph[]) => glyphs.reduce((sum, { width }) => sum + width, 0);
const textOf = (glyphs: readonly Glyph[]) => glyphs.map(({ text }) => text).join('');

/** The glyphs that fit, and a mark if any do not. */
function fitted(glyphs: readonly Glyph[], cells: number): Glyph[] {
  if (cellsOf(glyphs) <= cells) return [...glyphs];
  let room = cells - CUT.length;
  return [...glyphs.filter(({ width }) => (room -= width) >= 0), { text: CUT, width: CUT.length }];
}

/** As much of a line around a column (from 1, in UTF-16 units) as fits in `cells`, without its indent. */
export function excerptOf(line: string, column: number, cells: number): Excerpt {
  const at = column - 1;
  const left = glyphsOf(line.slice(Math.max(0, at - REACH), at).trimStart());
  const right = glyphsOf(line.slice(at, at + REACH).trimEnd());
  const before = fitted(left.reverse(), Math.max(Math.floor(cells / 2), cells - cellsOf(right))).reverse();
  const caret = cellsOf(before);
  return { text: textOf(before) + textOf(fitted(right, cells - caret)), caret };
}
