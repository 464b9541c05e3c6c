import type { Description } from './description.js';

const SHORT_NAMESPACES: Readonly<Record<string, string>> = { q: 'query', v: 'variable', c: 'context' };
/** Spellings are remembered, so that `set` allocates nothing, but only so many. */
const MOST_SPELLINGS = 4096;

/** Finds the variables behind an input's name, however it is spelled. */
export class InputNames {
  /** Null for a name that the program does not read. */
  readonly #variables: Map<string, readonly number[] | null>;

  constructor({ settable }: Description) {
    this.#variables = new Map(settable);
  }

  variablesOf(name: string): readonly number[] | null {
    const known = this.#variables.get(name);
    if (known !== undefined) return known;
    const variables = this.#variables.get(canonical(name)) ?? null;
    if (this.#variables.size < MOST_SPELLINGS) this.#variables.set(name, variables);
    return variables;
  }
}

/** `query.property('a:B')` for `Q.Property( 'a:B' )`. What stands in quotes is left as it is. */
function canonical(name: string): string {
  const spelled = String(name).replace(/'[^']*'|([^']+)/g, (part, code?: string) =>
    code === undefined
      ? part
      : code
          .toLowerCase()
          .replace(/\s+/g, '')
          .replaceAll(',', ', ')
          .replace(
            /(^|->)([qvc])\./g,
            (_, before: string, short: string) => `${before}${SHORT_NAMESPACES[short]}.`,
          ),
  );
  if (!/^(query|variable|context)\./.test(spelled))
    throw new RangeError(`${JSON.stringify(name)} is not an input's name, such as "query.is_baby".`);
  return spelled;
}

/** Molang's strings, which the VM holds as numbers that are equal only to themselves. */
export class Strings {
  readonly #first: number;
  readonly #texts: string[];
  readonly #bits: Map<string, number>;

  constructor({ strings, firstString }: Description) {
    this.#first = firstString;
    this.#texts = [...strings];
    this.#bits = new Map(strings.map((text, index) => [text, firstString + index]));
    this.#bits.set('', 0);
  }

  bitsOf(text: string): number {
    if (!this.#bits.has(text)) this.#bits.set(text, this.#first + this.#texts.push(text) - 1);
    return this.#bits.get(text)!;
  }

  /** The string that these bits stand for, if they are one. A resource's name has a quote in front. */
  textOf(bits: number): string | undefined {
    return this.#texts[bits - this.#first]?.replace(/^'/, '');
  }
}
