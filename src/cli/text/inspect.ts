import type { Inspection } from '../../inspect/inspect.js';
import type { ClipSummary, EntitySummary, Sizes, Totals } from '../../inspect/summarise.js';
import { groupBy } from '../../util/lists.js';
import { counted, grouped } from '../../util/words.js';
import { paint, plain } from '../terminal.js';
import { fits, lineWidth, table } from './layout.js';

const WIDEST_COLUMN = 56;
/** What the columns after a clip's name take in the narrow table. */
const NARROW_FIGURES = 40;
const MOST_NAMED = 3;

export function inspectionLines({ entities, totals, diagnostics }: Inspection, withClips: boolean): string[] {
  if (entities.length === 0) return diagnostics.length > 0 ? [] : ['There are no entities.'];
  return [
    ...(withClips ? entities.flatMap(entityLines) : []),
    ...unreachedLines(entities),
    ...countLines(totals),
    '',
    ...sizeLines(totals.sizes, totals.loss !== undefined),
    ...lossLines(totals),
  ];
}

function entityLines({ id, kind, skeletons, clips, sizes }: EntitySummary): string[] {
  const bones = skeletons.reduce((sum, skeleton) => sum + skeleton.bones, 0);
  const geometries = skeletons.length > 1 ? ` in ${skeletons.length} geometries` : '';
  const facts = [
    plain(kind),
    counted(clips.length, 'clip'),
    counted(bones, 'bone') + geometries,
    bytes(sizes.file),
  ];
  return [`${paint.bold(plain(id))} (${facts.join(', ')})`, ...clipLines(clips), ...aliasLines(clips), ''];
}

function aliasLines(clips: readonly ClipSummary[]): string[] {
  return clips.flatMap(({ name, aliases }) =>
    aliases ? paint.dim(plain(`  ${name} is also ${aliases.join(', ')}`)) : [],
  );
}

/** Where the table is too wide, each clip's jump and inputs go on lines beneath it. */
function clipLines(clips: readonly ClipSummary[]): string[] {
  const cells = [
    ['clip', 'length', 'frames', 'plays', 'timing', 'seam', 'inputs'].map(paint.dim),
    ...clips.map(clipCells),
  ];
  const wide = table(cells, 'lrrllll', WIDEST_COLUMN);
  if (wide.every(fits)) return wide;
  const narrow = table(
    cells.map((row) => row.slice(0, 5)),
    'lrrll',
    lineWidth() - NARROW_FIGURES,
  );
  return narrow.flatMap((line, row) => {
    const [seam, inputs] = row > 0 ? cells[row].slice(5) : [];
    const notes = [seam === 'clean' ? '' : seam, inputs && `with ${inputs}`];
    return [line, ...notes.filter(Boolean).map((note) => paint.dim(`      ${note}`))];
  });
}

function clipCells(clip: ClipSummary): string[] {
  const inputs = Object.entries(clip.inputs).map(([name, value]) => `${name}=${value}`);
  return [
    clip.name + (clip.reached === false ? ' (not reached)' : ''),
    `${clip.duration.toFixed(2)} s`,
    grouped(clip.frameCount),
    clip.loop === true ? 'loop' : clip.loop ? 'hold' : 'once',
    clip.timing,
    seamOf(clip),
    inputs.join('  '),
  ].map(plain);
}

function seamOf({ seamless, seam, timing }: ClipSummary): string {
  if (seam) return `${seam.bone || 'model'} ${seam.channel} jumps ${rounded(seam.gap)}`;
  if (seamless === undefined) return '';
  return seamless ? 'clean' : timing === 'open' ? 'never repeats' : 'jumps';
}

/** Entities with the same state and reason share a line, since a pack may repeat one controller hundreds of times. */
function unreachedLines(entities: readonly EntitySummary[]): string[] {
  const unreached = entities.flatMap(({ id, clips }) =>
    clips
      .filter(({ reached }) => reached === false)
      .map(({ name, unreachedBecause }) => ({
        id,
        finding: `${name}: ${unreachedBecause ?? 'no reason was recorded'}`,
      })),
  );
  const lines = [...groupBy(unreached, ({ finding }) => finding)].map(([finding, group]) => {
    const named = group
      .slice(0, MOST_NAMED)
      .map(({ id }) => id)
      .join(', ');
    const more = group.length > MOST_NAMED ? ` and ${grouped(group.length - MOST_NAMED)} more,` : '';
    return plain(`  ${named}${more} ${finding}`);
  });
  return lines.length > 0 ? [paint.bold('States not reached'), ...lines, ''] : [];
}

function countLines({ entities, clips, states, reachedStates, loops, seamlessLoops }: Totals): string[] {
  const share = (part: number, whole: number, noun: string, verb: string): string[] =>
    whole > 0
      ? [`  ${grouped(part)} of ${counted(whole, noun)} ${verb} (${((100 * part) / whole).toFixed(1)}%)`]
      : [];
  return [
    paint.bold(`${counted(entities, 'entity', 'entities')}, ${counted(clips, 'clip')}`),
    ...share(reachedStates, states, 'state', 'reached'),
    ...share(seamlessLoops, loops, 'loop', 'clean'),
  ];
}

function sizeLines(sizes: Sizes, isQuantised: boolean): string[] {
  const { raw, afterConstants, afterRepeats, afterQuantising, metadata, file } = sizes;
  const row = (label: string, before: number, after: number): string[] => [
    label,
    (after > before ? '+' : '-') + bytes(Math.abs(after - before)),
    bytes(after),
    after > 0 ? `${(raw / after).toFixed(1)}:1` : '',
  ];
  const rows = [
    ['raw: ten floats for each bone and frame', '', bytes(raw)],
    row('constant tracks, and bones at rest', raw, afterConstants),
    row('repeated tracks', afterConstants, afterRepeats),
    ...(isQuantised ? [row('quantising', afterRepeats, afterQuantising)] : []),
    row('metadata, which makes the whole', file - metadata, file),
  ];
  return [paint.bold('Size'), ...table(rows, 'lrrr')];
}

function lossLines({ loss, entities }: Totals): string[] {
  if (!loss) return ['  Lossless.'];
  const { error, tolerance, entity, clip, bone, time } = loss;
  const place = `${entities > 1 ? `${entity}, ` : ''}clip ${clip}, bone ${bone}, at ${time.toFixed(3)} s`;
  const size = `  Worst error ${rounded(error)} model units, of ${tolerance} allowed`;
  return [error > 0 ? `${size}: ${plain(place)}.` : `${size}.`];
}

function bytes(count: number): string {
  const units = ['B', 'kB', 'MB', 'GB'];
  const power = Math.min(Math.floor(Math.log10(Math.max(count, 1)) / 3), units.length - 1);
  return `${(count / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${units[power]}`;
}

function rounded(value: number): string {
  return String(Number(value.toPrecision(4)));
}
