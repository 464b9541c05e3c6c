import type { Problem, ProblemCode } from './syntax.js';

/** Ends a parse. It is no Error, since a pack can hold thousands and a stack trace is slow to take. */
export class Refused implements Problem {
  constructor(
    readonly message: string,
    readonly offset: number,
    readonly code: ProblemCode = 'molang-syntax',
  ) {}
}

const PAIRS = ['<=', '>=', '==', '!=', '&&', '||', '??', '->'];
const SECOND_OF_PAIR = new Set(PAIRS.map((pair) => pair.charCodeAt(1)));
const SINGLES = '+-*/%<>=!?:;,()[]{}';

const HINTS: Readonly<Record<string, string>> = {
  '"': 'strings take single quotes',
  '^': 'use math.pow',
  '&': 'did you mean &&?',
  '|': 'did you mean ||?',
  '\u2013': 'it is a dash, not a minus',
  '\u2212': 'write a plain -',
};

const [DOT, QUOTE, PLUS, MINUS, ZERO, LOWER_E, LOWER_F] = [...".'+-0ef"].map((c) => c.charCodeAt(0));
const SPACE = 32;
const LAST_ASCII = 127;
const ODD_SPACE = /[\s\u200b]/;
/** Or-ing a letter's code with this gives its lower case. */
const LOWER_CASE = 32;
/** Digits that a double holds exactly. */
const EXACT_DIGITS = 15;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  ((code | LOWER_CASE) >= 97 && (code | LOWER_CASE) <= 122) || code === 95;

/** Holds one token at a time, so that reading allocates next to nothing. */
export class Lexer {
  /** `number`, `string`, `name`, `member` (a name that starts with a dot), `end`, or the operator itself. */
  token = '';
  /** A name as written, or a string's contents. */
  text = '';
  number = 0;
  start = 0;
  end = 0;
  previousEnd = 0;
  /** Where the first space that is not ASCII stands, such as a no-break one pasted from a web page. */
  oddSpace = -1;

  constructor(
    private readonly source: string,
    private readonly hasPower = false,
  ) {}

  next(): void {
    const { source } = this;
    let at = (this.previousEnd = this.end);
    while (at < source.length && this.isSpace(at)) at++;
    this.start = at;
    if (at >= source.length) return this.finish('end', at);

    const code = source.charCodeAt(at);
    if (isLetter(code)) return this.readName('name');
    if (isDigit(code)) return this.readNumber();
    if (code === QUOTE) return this.readString();
    const following = this.codeAt(at + 1);
    if (code === DOT && isDigit(following)) return this.readNumber();
    if (code === DOT && isLetter(following)) return this.readName('member');
    this.readOperator(following);
  }

  /** The token as a message shows it. */
  describe(): string {
    return this.token === 'end' ? 'the end' : `"${this.source.slice(this.start, this.end)}"`;
  }

  private isSpace(at: number): boolean {
    const code = this.source.charCodeAt(at);
    if (code <= LAST_ASCII) return code <= SPACE;
    if (!ODD_SPACE.test(this.source[at])) return false;
    if (this.oddSpace < 0) this.oddSpace = at;
    return true;
  }

  private codeAt(at: number): number {
    return at < this.source.length ? this.source.charCodeAt(at) : 0;
  }

  private finish(token: string, end: number): void {
    this.token = token;
    this.end = end;
  }

  private readName(token: 'name' | 'member'): void {
    let at = this.start + 1;
    for (let code = this.codeAt(at); isLetter(code) || isDigit(code) || code === DOT;)
      code = this.codeAt(++at);
    this.text = this.source.slice(this.start, at);
    this.finish(token, at);
  }

  private readString(): void {
    const close = this.source.indexOf("'", this.start + 1);
    if (close < 0) throw new Refused('this string has no closing quote', this.start);
    this.text = this.source.slice(this.start + 1, close);
    this.finish('string', close + 1);
  }

  private readNumber(): void {
    let at = this.start;
    let digits = 0;
    let divisor = 1;
    for (; isDigit(this.codeAt(at)); at++) digits = digits * 10 + this.codeAt(at) - ZERO;
    if (this.codeAt(at) === DOT) {
      for (at++; isDigit(this.codeAt(at)); at++, divisor *= 10) digits = digits * 10 + this.codeAt(at) - ZERO;
    }
    const mantissaEnd = at;
    if ((this.codeAt(at) | LOWER_CASE) === LOWER_E) {
      const sign = this.codeAt(at + 1);
      const firstDigit = at + (sign === PLUS || sign === MINUS ? 2 : 1);
      if (isDigit(this.codeAt(firstDigit))) for (at = firstDigit; isDigit(this.codeAt(at));) at++;
    }
    const isShort = at === mantissaEnd && at - this.start <= EXACT_DIGITS;
    this.number = isShort ? digits / divisor : Number(this.source.slice(this.start, at));

    if ((this.codeAt(at) | LOWER_CASE) === LOWER_F) at++;
    const following = this.codeAt(at);
    if (isLetter(following) || isDigit(following) || following === DOT) {
      throw new Refused(`"${this.source.slice(this.start, at + 1)}" is not a number`, this.start);
    }
    this.finish('number', at);
  }

  private readOperator(following: number): void {
    const character = this.source[this.start];
    if (SECOND_OF_PAIR.has(following)) {
      const pair = PAIRS.indexOf(this.source.slice(this.start, this.start + 2));
      if (pair >= 0) return this.finish(PAIRS[pair], this.start + 2);
    }
    if (SINGLES.includes(character) || (character === '^' && this.hasPower))
      return this.finish(character, this.start + 1);
    const hint = HINTS[character] ? ` (${HINTS[character]})` : '';
    const whole = String.fromCodePoint(this.source.codePointAt(this.start)!);
    throw new Refused(`${JSON.stringify(whole)} is not part of Molang${hint}`, this.start);
  }
}
