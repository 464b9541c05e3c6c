/** Hands out names that stay distinct in a program that takes all names with one `fold` to be the same. */
export class UniqueNames {
  private readonly taken = new Set<string>();
  /** Where to go on counting, so that many claims of one name stay quick. */
  private readonly nextSuffix = new Map<string, number>();

  constructor(private readonly fold: (name: string) => string = (name) => name) {}

  has(name: string): boolean {
    return this.taken.has(this.fold(name));
  }

  /** `wanted` if it is free, else the first free one of `wanted_2`, `wanted_3` and so on. */
  claim(wanted: string): string {
    let name = wanted;
    for (let suffix = this.nextSuffix.get(wanted) ?? 2; this.has(name); suffix++) {
      name = `${wanted}_${suffix}`;
      this.nextSuffix.set(wanted, suffix + 1);
    }
    this.taken.add(this.fold(name));
    return name;
  }

  /** Claims `legal(name)` for each name. Those that are legal as they stand choose first. */
  claimAll(names: readonly string[], legal: (name: string) => string): string[] {
    const unchanged = names.map((name) => (legal(name) === name ? this.claim(name) : undefined));
    return names.map((name, index) => unchanged[index] ?? this.claim(legal(name)));
  }
}

/** The fold for names that must differ in more than case. */
export const anyCase = (name: string): string => name.toLowerCase();
