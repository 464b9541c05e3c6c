import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';
import { append } from '../util/lists.js';

/** With these the reader and the bake already say what is wrong with a value, and what they made of it. */
const JUDGED = new Set(['invalid-value', 'invalid-definition', 'unknown-curve', 'empty-controller']);
/** The codes that come from the format tables. */
const OF_FORMAT = new Set(['schema-mismatch', 'missing-key', 'unknown-key', 'invalid-name']);

const spot = ({ file, line, column }: Location) => `${file}\n${line}\n${column}`;
const value = ({ file, path }: Location) => `${file}\n${path}`;
const fault = (each: Diagnostic) => `${each.code} ${spot(each)} ${each.entity}`;

/** Gathers what a bake reports and what the check finds besides, so that each fault is told once. */
export class Findings {
  readonly ofBake: Diagnostic[] = [];
  readonly ofCheck: Diagnostic[] = [];
  readonly hints = new Map<string, string>();

  /** Takes in those of another thread, which arrive without their methods. */
  merge({ ofBake, ofCheck, hints }: Pick<Findings, 'ofBake' | 'ofCheck' | 'hints'>): void {
    this.adopt(ofBake);
    this.add(ofCheck);
    for (const [at, words] of hints) this.hints.set(at, words);
  }

  /** From the reader or a bake. */
  adopt(diagnostics: readonly Diagnostic[]): void {
    append(this.ofBake, diagnostics);
  }

  add(diagnostics: readonly Diagnostic[]): void {
    append(this.ofCheck, diagnostics);
  }

  /** Words for the end of whatever a bake reports at that place; of that entity alone, if one is named. */
  hint(location: Location, words: string, entity = ''): void {
    if (words) this.hints.set(`${spot(location)} ${entity}`, words);
  }

  all(): Diagnostic[] {
    const judged = this.ofBake.filter(({ code }) => JUDGED.has(code));
    const isJudged = new Set([...judged.map(spot), ...judged.filter(({ path }) => path).map(value)]);
    const own = this.ofCheck.filter(
      (each) => !OF_FORMAT.has(each.code) || !(isJudged.has(spot(each)) || isJudged.has(value(each))),
    );

    // Both parse the Molang, and the check's wording is the bake's with a hint.
    const told = new Set(own.map(fault));
    const adopted = this.ofBake.filter((each) => !told.has(fault(each))).map((each) => this.withHint(each));
    return [...adopted, ...own];
  }

  private withHint(diagnostic: Diagnostic): Diagnostic {
    const { code, message, entity } = diagnostic;
    const takesHint = /^(missing|undeclared|unset)-/.test(code) && !message.includes('?');
    const at = spot(diagnostic);
    const hint = takesHint && (this.hints.get(`${at} ${entity}`) ?? this.hints.get(`${at} `));
    return hint ? { ...diagnostic, message: message + hint } : diagnostic;
  }
}
