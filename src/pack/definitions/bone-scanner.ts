import { append } from '../../util/lists.js';
import { asObject, parseBare, type JsonObject } from '../json/parse.js';
import type { BoneAnimation, Channel, ChannelKind, Place } from '../model.js';
import { childPlace } from '../place.js';
import { keyedChannel, neutralOf, readChannel, readKeyAt, type Key } from './channel.js';
import { Reader } from './reader.js';

// An animation's keys are times and the names of bones. `JSON.parse` builds a hidden class for each new sequence of
// keys, which takes three times as long as the parsing. So the usual form of `bones` is taken straight from the text.
// This file knows syntax alone: the values go to the same readers as ever, and any other form is left to them whole.

const enum Char {
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenList = 0x5b,
  CloseList = 0x5d,
  OpenObject = 0x7b,
  CloseObject = 0x7d,
}

const BONES = /"bones"\s*:\s*\{/;
/** Digits that a double holds exactly. */
const EXACT_DIGITS = 15;
/** Thrown to give up. It is no Error, since a stack trace is slow to take. */
const UNUSUAL = Symbol('unusual');

/** An animation's bones, and the rest of it. `text` is sound JSON without comments. Nothing, for an unusual form. */
export function scanBones(
  reader: Reader,
  text: string,
  place: Place,
): { bones: BoneAnimation[]; rest: JsonObject } | undefined {
  const found = BONES.exec(text);
  if (!found || text.includes('\\')) return undefined;
  const start = found.index + found[0].length - 1;
  const scanner = new BoneScanner(text, start);
  try {
    const bones = scanner.bones(childPlace(place, 'bones'));
    const after = text.slice(scanner.at);
    const rest = asObject(parseBare(`${text.slice(0, start)}null${after}`));
    if (rest.bones !== null || after.includes('"bones"')) return undefined;
    append(reader.diagnostics, scanner.reader.diagnostics);
    return { bones, rest };
  } catch (thrown) {
    if (thrown === UNUSUAL) return undefined;
    throw thrown;
  }
}

class BoneScanner {
  readonly reader = new Reader();

  constructor(
    private readonly text: string,
    public at: number,
  ) {}

  bones(place: Place): BoneAnimation[] {
    const bones: BoneAnimation[] = [];
    const names = new Set<string>();
    for (this.open(); !this.closes(Char.CloseObject);) {
      const name = this.string();
      if (bones.push(this.bone(name, childPlace(place, name))) !== names.add(name).size) throw UNUSUAL;
    }
    return bones;
  }

  private bone(name: string, place: Place): BoneAnimation {
    let position: Channel | undefined;
    let rotation: Channel | undefined;
    let scale: Channel | undefined;
    for (this.open(); !this.closes(Char.CloseObject);) {
      if (!rotation && this.takes('"rotation"')) rotation = this.channel(place, 'rotation');
      else if (!position && this.takes('"position"')) position = this.channel(place, 'position');
      else if (!scale && this.takes('"scale"')) scale = this.channel(place, 'scale');
      else throw UNUSUAL;
    }
    return { name, place, relativeToEntity: false, position, rotation, scale };
  }

  private channel(bone: Place, kind: ChannelKind): Channel | undefined {
    const { reader } = this;
    if (this.next() !== Char.OpenObject) return readChannel(reader, this.vector(), bone, kind);
    const place = childPlace(bone, kind);
    const neutral = neutralOf(kind);
    const keys: Key[] = [];
    let latest = -Infinity;
    for (this.at++; !this.closes(Char.CloseObject);) {
      const start = ++this.at;
      const time = this.number();
      if (time <= latest || this.text.charCodeAt(this.at) !== Char.Quote) throw UNUSUAL;
      const name = this.text.slice(start, this.at++);
      const value = this.next() === Char.OpenObject ? this.detailedKey() : this.vector();
      const key = readKeyAt(reader, value, place, name, (latest = time), neutral);
      if (!key) throw UNUSUAL;
      keys.push(key);
    }
    if (keys.length === 0) throw UNUSUAL;
    return keyedChannel(reader, keys, place, neutral);
  }

  private detailedKey(): JsonObject {
    let pre, post, mode;
    for (this.at++; !this.closes(Char.CloseObject);) {
      if (this.takes('"post"')) post = this.vector();
      else if (this.takes('"lerp_mode"')) mode = this.scalar();
      else if (this.takes('"pre"')) pre = this.vector();
      else throw UNUSUAL;
    }
    return { pre, post, lerp_mode: mode };
  }

  private vector(): unknown {
    if (this.next() !== Char.OpenList) return this.scalar();
    this.at++;
    const vector = [this.scalar(), this.scalar(), this.scalar()];
    if (!this.closes(Char.CloseList)) throw UNUSUAL;
    return vector;
  }

  private scalar(): number | string {
    if (this.next() === Char.Quote) return this.string();
    return this.number();
  }

  private string(): string {
    const start = this.at + 1;
    const end = this.text.indexOf('"', start);
    const string = this.text.slice(start, end);
    // The other reader evens out line breaks.
    if (string.includes('\r')) throw UNUSUAL;
    this.at = end + 1;
    return string;
  }

  /** An exponent is left behind, where the next read gives up on it. */
  private number(): number {
    const { text } = this;
    const isNegative = text.charCodeAt(this.at) === Char.Minus;
    const start = isNegative ? this.at + 1 : this.at;
    let digits = 0;
    let divisor = 0;
    let at = start;
    for (; ; at++) {
      const code = text.charCodeAt(at);
      if (code >= Char.Zero && code <= Char.Nine) {
        digits = digits * 10 + code - Char.Zero;
        divisor *= 10;
      } else if (code === Char.Dot && divisor === 0 && at > start) divisor = 1;
      else break;
    }
    if (at === start || at - start > 2 * EXACT_DIGITS) throw UNUSUAL;
    this.at = at;
    const size = at - start <= EXACT_DIGITS ? digits / (divisor || 1) : Number(text.slice(start, at));
    return isNegative ? -size : size;
  }

  /** The next character that matters. The text is known to be sound, so a comma or a colon does not. */
  private next(): number {
    const { text } = this;
    for (let { at } = this; ; at++) {
      const code = text.charCodeAt(at);
      if (code <= Char.Space || code === Char.Comma || code === Char.Colon) continue;
      this.at = at;
      return code;
    }
  }

  private open(): void {
    if (this.next() !== Char.OpenObject) throw UNUSUAL;
    this.at++;
  }

  /** Where it is false within an object, a key comes next. */
  private closes(bracket: Char): boolean {
    const code = this.next();
    if (code === bracket) this.at++;
    else if (code !== Char.Quote) throw UNUSUAL;
    return code === bracket;
  }

  private takes(key: string): boolean {
    if (!this.text.startsWith(key, this.at)) return false;
    this.at += key.length;
    return true;
  }
}
