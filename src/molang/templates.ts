import { parse } from './parser.js';
import type { Rules } from './rules.js';
import { childrenOf, type Node, type Parsed } from './syntax.js';

// Most of a pack's expressions differ only in their numbers, as `math.sin(q.anim_time * 90) * 4` does from
// `math.sin(q.anim_time * 180) * 2.5`. One syntax tree serves them all, with each text's numbers written into it.

/** A number of the text that was parsed, which another text may replace. */
interface Blank {
  readonly node: { value: number };
  /** The parser takes a minus into the number that follows it. */
  readonly sign: 1 | -1;
  readonly start: number;
  readonly end: number;
  /** Where the number of the latest text ends. */
  filledEnd: number;
}

const enum Char {
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  /** Every letter, and the underscore, comes at or after this one. */
  UpperA = 0x41,
}

const PLAIN_NUMBER = /^([-+( ]*)(\d+\.?\d*|\.\d+)[) ]*$/;
/** Digits that a double holds exactly. */
const EXACT_DIGITS = 15;
/** Of the texts whose trees are kept. Enough for the shapes of a large pack, and little enough for flat memory. */
const MOST_KEPT_CHARACTERS = 500_000;

export class Template {
  /** Its spans are those of the text that was parsed: see `offsetOf`. */
  readonly parsed: Parsed;
  /** Found only when a second text comes. */
  private blanks: Blank[] | undefined = undefined;

  constructor(
    private readonly model: string,
    readonly rules: Rules,
    private readonly maxDepth: number,
  ) {
    this.parsed = parse(model, rules, maxDepth);
  }

  /** Where an offset of the tree lies in the latest text. */
  offsetOf(offset: number): number {
    const { blanks } = this;
    if (!blanks) return offset;
    // A halving search for the number of blanks that end by then.
    let low = 0;
    for (let high = blanks.length; low < high;) {
      const middle = (low + high) >> 1;
      if (blanks[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? offset : offset + blanks[low - 1].filledEnd - blanks[low - 1].end;
  }

  /** Writes the numbers of `text` into the tree. False if the text differs in anything else. */
  fill(text: string, rules: Rules, maxDepth: number): boolean {
    const { model } = this;
    if (rules !== this.rules || maxDepth !== this.maxDepth) return false;
    if (!this.blanks && text === model) return true;
    // The message of a problem may quote a number.
    if (this.parsed.problems.length > 0) return false;

    const blanks = (this.blanks ??= addBlanks(this.parsed.root, model, []));
    let at = 0;
    let from = 0;
    for (let index = 0; ; index++) {
      const to = index < blanks.length ? blanks[index].start : model.length;
      if (at + to - from > text.length) return false;
      while (from < to) if (text.charCodeAt(at++) !== model.charCodeAt(from++)) return false;
      if (index === blanks.length) return at === text.length;
      if (!fillBlank(blanks[index], text, at)) return false;
      at = blanks[index].filledEnd;
      from = blanks[index].end;
    }
  }
}

function addBlanks(node: Node, text: string, blanks: Blank[]): Blank[] {
  if (node.kind !== 'number') {
    const children = childrenOf(node);
    for (let index = 0; index < children.length; index++) addBlanks(children[index], text, blanks);
    return blanks;
  }
  const match = PLAIN_NUMBER.exec(text.slice(node.start, node.end));
  if (match) {
    const start = node.start + match[1].length;
    const end = start + match[2].length;
    blanks.push({ node, sign: 1 / node.value < 0 ? -1 : 1, start, end, filledEnd: end });
  }
  return blanks;
}

/** Reads digits with at most one point, to the value that the lexer would give them. */
function fillBlank(blank: Blank, text: string, start: number): boolean {
  let at = start;
  let digits = 0;
  let divisor = 0;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= Char.Zero && code <= Char.Nine) {
      digits = digits * 10 + code - Char.Zero;
      divisor *= 10;
    } else if (code === Char.Dot && divisor === 0) divisor = 1;
    else break;
  }
  if (at - start === (divisor === 0 ? 0 : 1)) return false;
  const value = at - start <= EXACT_DIGITS ? digits / (divisor || 1) : Number(text.slice(start, at));
  blank.node.value = blank.sign * value;
  blank.filledEnd = at;
  return true;
}

/** Equal for texts that differ only in their numbers. A digit within a name is part of the name. */
function hashWithoutNumbers(text: string): number {
  let hash = 0;
  let inName = false;
  let inNumber = false;
  for (let at = 0; at < text.length; at++) {
    let code = text.charCodeAt(at);
    if (code !== Char.Dot && (code < Char.Zero || code > Char.Nine)) {
      inName = code >= Char.UpperA;
      inNumber = false;
    } else if (!inName) {
      // Every number counts as one zero.
      if (inNumber) continue;
      inNumber = true;
      code = Char.Zero;
    }
    hash = Math.imul(hash ^ code, 0x01000193);
  }
  return hash >> 2;
}

const templates = new Map<number, Template>();
let keptCharacters = 0;

/** A template that stands for `text`, but only until the next call. To keep a tree, use `parse`. */
export function templateFor(text: string, rules: Rules, maxDepth: number): Template {
  const key = hashWithoutNumbers(text);
  let template = templates.get(key);
  if (template?.fill(text, rules, maxDepth)) return template;
  if ((keptCharacters += text.length) > MOST_KEPT_CHARACTERS) {
    templates.clear();
    keptCharacters = text.length;
  }
  // A copy, since the text may be a slice that would keep its whole file alive.
  templates.set(key, (template = new Template(JSON.parse(JSON.stringify(text)) as string, rules, maxDepth)));
  return template;
}
