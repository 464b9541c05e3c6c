import { ASPECTS } from '../../bake/inputs/data-flow.js';
import type { EntityInput } from '../../bake/inputs/list.js';
import type { EntityInputs } from '../../inspect/inputs.js';
import { paint, plain } from '../terminal.js';

const WIDTH = 80;
/** Where the second and the third column start. */
const CHANGES_AT = 36;
const VALUES_AT = 54;
const SHORTEST_RUN = 4;

/** A table for each entity, with a row for each input. */
export function inputLines(entities: readonly EntityInputs[]): string[] {
  const heading = `${'  Input'.padEnd(CHANGES_AT)}${'Changes'.padEnd(VALUES_AT - CHANGES_AT)}Values (* at rest)`;
  return entities.flatMap(({ id, kind, inputs }, index) => [
    ...(index > 0 ? [''] : []),
    paint.bold(plain(id)) + (kind === 'attachable' ? ' (attachable)' : ''),
    ...(inputs.length > 0 ? [paint.dim(heading), ...inputs.flatMap(rowLines)] : ['  It reads no inputs.']),
  ]);
}

/** A cell that overflows its column pushes the next one to a new line. Molang is broken only at its spaces. */
function rowLines(input: EntityInput): string[] {
  const lines = [''];
  const write = (column: number, words: readonly string[]): void =>
    words.map(plain).forEach((word, index) => {
      const last = lines.length - 1;
      const start = index === 0 ? column : lines[last].length + 1;
      if (lines[last].length < start && start + word.length <= WIDTH)
        lines[last] = lines[last].padEnd(start) + word;
      else lines.push(' '.repeat(Math.max(Math.min(column, WIDTH - word.length), 2)) + word);
    });
  write(2, input.name.split(' '));
  write(CHANGES_AT, [
    input.changes.length === ASPECTS.length ? 'everything' : input.changes.join(' ') || 'nothing',
  ]);
  write(VALUES_AT, valueWords(input));
  return lines.filter((line) => line !== '');
}

function valueWords({ resting, values, isAmount }: EntityInput): string[] {
  const marked = values.map((value) => (value === resting ? `*${value}` : value));
  const others = values.includes(resting) ? [] : [`*${resting}`];
  const text = [...others, ...withRuns(marked), ...(isAmount ? ['any amount'] : [])].join(', ');
  return text.split(' ');
}

/** `1..10` for ten whole numbers in a row. */
function withRuns(values: readonly string[]): string[] {
  const runs: string[][] = [];
  for (const value of values) {
    const run = runs.at(-1);
    if (run && /^\d+$/.test(value) && Number(run.at(-1)) === Number(value) - 1) run.push(value);
    else runs.push([value]);
  }
  return runs.flatMap((run) => (run.length < SHORTEST_RUN ? run : `${run[0]}..${run.at(-1)}`));
}
