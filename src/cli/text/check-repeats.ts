// Folds the diagnostics that say the same, so that a report on a large pack stays short.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { groupBy } from '../../util/lists.js';
import { grouped } from '../../util/words.js';

const FEWEST_TO_STAND_ALONE = 3;
const OTHER_PLACES = 3;

/** In a message: something in quotes, an id or a path. */
const NAME = /"[^"]*"|(?<!\S)[^\s./]+[./]\S+/g;

/** Two messages that differ only in their entity, or in their hint, have one cause. */
export function causeOf({ message, entity }: Diagnostic): string {
  const words = message.replace(/; did you mean .*$/s, '');
  return entity === undefined ? words : words.replace(` ${entity}`, ' ').replace(`${entity} `, ' ');
}

/** What is left of a message without the names and places in it. */
function patternOf(diagnostic: Diagnostic): string {
  return causeOf(diagnostic).replace(NAME, '_');
}

/** In a long report, the causes that come only once or twice are gathered by their pattern. */
export function causesOf(alike: readonly Diagnostic[], isLong: boolean): Diagnostic[][] {
  const causes = [...groupBy(alike, causeOf).values()];
  const isRare = ({ length }: readonly Diagnostic[]) => isLong && length < FEWEST_TO_STAND_ALONE;
  const gathered = [
    ...causes.filter((each) => !isRare(each)),
    ...groupBy(causes.filter(isRare).flat(), patternOf).values(),
  ];
  return gathered.sort((a, b) => b.length - a.length);
}

/** The names in their messages that set repeats apart. A fault in Molang is better found by its place. */
function namesInRepeats(first: Diagnostic, others: readonly Diagnostic[]): string[] {
  if (first.expression !== undefined) return [];
  const firstNames = causeOf(first).match(NAME) ?? [];
  return others.flatMap(
    (other) =>
      causeOf(other)
        .match(NAME)
        ?.find((name, index) => name !== firstNames[index]) ?? [],
  );
}

/** The other places, or the other entities that meet the fault at this one. */
function placesOfRepeats(first: Diagnostic, others: readonly Diagnostic[]): string[] {
  return others.flatMap(({ file, line, entity }) => {
    if (file === undefined || (file === first.file && line === first.line && entity !== first.entity))
      return entity ?? [];
    if (file === first.file && line !== undefined) return `line ${line}`;
    return file.replace(/^.*[\\/]/s, '') + (line === undefined ? '' : `:${line}`);
  });
}

/** `and 12 more like it`, with the first few. */
export function repeatsOf(first: Diagnostic, others: readonly Diagnostic[]): string {
  const named = namesInRepeats(first, others);
  const names = [...new Set(named.length === others.length ? named : placesOfRepeats(first, others))];
  const listed = [...names.slice(0, OTHER_PLACES), ...(names.length > OTHER_PLACES ? ['...'] : [])];
  return `and ${grouped(others.length)} more like it${listed.length > 0 ? `: ${listed.join(', ')}` : ''}`;
}
