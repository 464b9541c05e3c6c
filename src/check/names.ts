import { packNameHint } from '../util/did-you-mean.js';

/** The names of one kind that a pack gives, which the game compares ignoring case. */
export class Names {
  private readonly written = new Map<string, string>();

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  get size(): number {
    return this.written.size;
  }

  add(name: string): this {
    this.written.set(name.toLowerCase(), name);
    return this;
  }

  has(name: string): boolean {
    return this.written.has(name.toLowerCase());
  }

  /** Words to append to a message about a name that is not here. */
  hintFor(name: string): string {
    return packNameHint(name, this.written.values());
  }
}

export const NO_NAMES: Omit<Names, 'add'> = new Names();
