import { sum } from '../util/lists.js';
import { grouped } from '../util/words.js';
import type {
  Advice,
  AdviceKind,
  BreakdownNode,
  ClipCost,
  ClipProfile,
  ClipSummary,
  Edit,
  EntityProfile,
  MolangCounts,
} from './report.js';

// What the terminal and the page say alike.

export const ADVICE_TITLES: Readonly<Record<AdviceKind, string>> = {
  'repeated-term': 'repeated terms',
  'constant-expression': 'constant expressions',
  'missing-bone': 'missing bones',
  'needless-keys': 'needless keys',
};

/** `1,204`, `12.5`, `0.03`: only a small figure keeps decimals. */
export function figure(value: number): string {
  const size = Math.abs(value);
  const shown = Number(value.toFixed(size >= 100 ? 0 : size >= 1 ? 1 : 3));
  return size >= 100 ? grouped(shown) : String(shown);
}

/** As `counted`, for a mean that may have decimals. */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

export function share(part: number, whole: number): string {
  const percent = whole > 0 ? (100 * part) / whole : 0;
  return percent > 0 && percent < 1 ? '<1%' : `${percent.toFixed(0)}%`;
}

export function placeText({ file = '', line }: { file?: string; line?: number }): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function clipText({ clip, reached }: ClipCost): string {
  return reached === false ? `${clip} (not reached)` : clip;
}

/** Keys whose own names would not say what runs there. */
const SCRIPT_TITLES = new Map([
  ['animate', 'weights in animate'],
  ['animations', 'weights of animations'],
  ['render_controllers', 'conditions of render controllers'],
]);

export function partText({ kind, name }: Pick<BreakdownNode, 'kind' | 'name'>): string {
  if (kind === 'script') return SCRIPT_TITLES.get(name) ?? name;
  return ['controller', 'state', 'animation', 'bone'].includes(kind) ? `${kind} ${name}` : name;
}

export function factsOf({
  evaluationsPerFrame,
  costlyCallsPerFrame,
  loopPassesPerFrame,
}: MolangCounts): string {
  const loops = loopPassesPerFrame > 0 ? [plural(loopPassesPerFrame, 'loop pass', 'loop passes')] : [];
  return [
    plural(evaluationsPerFrame, 'evaluation'),
    plural(costlyCallsPerFrame, 'costly call'),
    ...loops,
  ].join(', ');
}

/** A model made of meshes would look empty by its cubes alone. */
export function cubesText({ bones, cubes, polygons }: ClipSummary): string {
  if (bones === 0) return 'no model';
  return polygons === 0 ? figure(cubes) : cubes === 0 ? 'mesh' : `${figure(cubes)}+mesh`;
}

export function modelText({ bones, cubes, polygons }: ClipProfile): string {
  if (bones === 0) return 'no model was found';
  const mesh = polygons > 0 ? [plural(polygons, 'mesh polygon')] : [];
  return [plural(bones, 'bone'), plural(cubes, 'cube'), ...mesh].join(', ');
}

export function savingInWorst({ advice, worst }: EntityProfile): number {
  return sum(advice, ({ clip, saving }) => (clip === worst.clip ? saving : 0));
}

/** What follows the word "Advice". */
export function adviceTotal(entity: EntityProfile): string {
  const saving = savingInWorst(entity);
  return saving > 0
    ? `, which takes ${figure(saving)} (${share(saving, entity.opsPerFrame)}) off the worst state`
    : '';
}

export function adviceNotes({ clip, restingSaving }: Advice, worst: ClipCost): string[] {
  return [
    ...(clip === worst.clip ? [] : [`The saving is in ${clip}.`]),
    ...(restingSaving < 0 ? [`It adds ${figure(-restingSaving)} at rest.`] : []),
  ];
}

export function editText(edit: Edit): string {
  const key = /(\w+|\["[^"]*"\])$/.exec(edit.path ?? '')?.[0].replace(/^\["|"\]$/g, '') ?? 'it';
  switch (edit.action) {
    case 'replace-text':
      return `replace ${edit.from} with ${edit.to}`;
    case 'set':
      return `set "${key}": ${JSON.stringify(edit.value)}`;
    case 'append':
      return `add to "${key}": ${JSON.stringify(edit.value)}`;
    case 'delete':
      return `delete "${key}"`;
    case 'delete-keys':
      return `delete the ${key} key${edit.times.length > 1 ? 's' : ''} at ${edit.times.join(', ')}`;
  }
}
