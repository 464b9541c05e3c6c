import type { Diagnostic, Location } from '../diagnostics/diagnostic.js';
import type { Place, SourceFile } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { splitLines } from './source-lines.js';

/** With these the reader and the bake already say what is wrong with a value, and what they made of it. */
const JUDGED = new Set(['invalid-value', 'invalid-definition', 'unknown-curve', 'empty-controller']);
/** The codes that come from the format tables. */
const OF_FORMAT = new Set(['schema-mismatch', 'missing-key', 'unknown-key', 'invalid-name']);

const spot = ({ file, line, column }: Location) => `${file}\n${line}\n${column}`;
const value = ({ file, path }: Location) => `${file}\n${path}`;
const fault = (each: Diagnostic) => `${each.code} ${spot(each)} ${each.entity}`;

/** Gathers what a bake reports and what the check finds besides, so that each fault is told once. */
export class Findings {
  private readonly ofBake: Diagnostic[] = [];
  private readonly ofCheck: Diagnostic[] = [];
  private readonly hints = new Map<string, string>();

  /** From the reader or a bake. */
  adopt(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.ofBake.push(diagnostic);
  }

  add(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.ofCheck.push(diagnostic);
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

const linesByFile = new WeakMap<SourceFile, string[]>();

/** As `locate`, but at the member's key. Where the two stand on different lines, it stays at the value. */
export function locateKey(place: Place): Location {
  const location = locate(place);
  if (typeof place.key !== 'string') return location;
  let lines = linesByFile.get(place.file);
  if (!lines) linesByFile.set(place.file, (lines = splitLines(place.file.text)));

  const { line = 1, column = 1 } = location;
  const key = JSON.stringify(place.key);
  const upToKey = lines[line - 1]
    .slice(0, column - 1)
    .trimEnd()
    .slice(0, -1)
    .trimEnd();
  return upToKey.endsWith(key) ? { ...location, column: upToKey.length - key.length + 1 } : location;
}
