import { FORM, fragmentsOf, likeness, nameOf, SAME, wordSet, type Name } from './names.js';

/** What a file's path, and the id inside it, say of its subject. */
export interface Subject {
  /** As diagnostics show it. */
  readonly file: string;
  /** The file's own, or its folder's where that says nothing. */
  readonly name: Name | undefined;
  /** From `geometry.fox` or `animation.fox.walk`. */
  readonly idName: Name | undefined;
  readonly folderName: Name | undefined;
  /** In lower case and in the singular, without those that only sort files by their type. */
  readonly folders: readonly string[];
  /** The folders, joined. Sorting by it brings neighbours together. */
  readonly place: string;
}

export type Size = readonly [width: number, height: number];

export interface Model extends Subject {
  readonly textureSize: Size | undefined;
  /** In lower case. The file is parsed for them, so they are asked for only where names leave a doubt. */
  bones(): ReadonlySet<string>;
  /** Whether there is anything to put a texture on. */
  hasSurface(): boolean;
}

const TYPE_FOLDERS =
  wordSet(`geo geometry geo_model model animation anim animation_controller controller texture
  skin uv bedrock geckolib azurelib . ..`);

const singular = (folder: string): string => folder.replace(/ies$/, 'y').replace(/(?<=[^s])s$/, '');

export function subjectOf(file: string, id = ''): Subject {
  const path = file.normalize('NFC').split(/[\\/]/);
  const stem = path.pop()?.replace(/\.\w+$/, '') ?? '';
  const own = path.filter((folder) => folder !== '' && !TYPE_FOLDERS.has(singular(folder.toLowerCase())));
  const folders = own.map((folder) => singular(folder.toLowerCase()));
  // Cobblemon numbers its folders: `0025_pikachu`.
  const nameOfFolder = (folder = '') => nameOf(folder.replace(/^\d+[_ -]|\.zip$/gi, ''));
  return {
    file,
    name: nameOf(stem) ?? nameOfFolder(own.findLast(nameOfFolder)),
    idName: nameOf(id),
    folderName: nameOfFolder(own.at(-1)),
    folders,
    place: folders.map((folder) => `${folder}/`).join(''),
  };
}

/** 1 for files in the same folders, and less for each folder that only one of them is in. */
export function closeness(a: Subject, b: Subject): number {
  if (a.place === b.place) return 1;
  const onlyIn = (own: Subject, other: Subject) =>
    own.folders.filter((folder) => !other.folders.includes(folder)).length;
  return 1 / (1 + Math.max(0.5, onlyIn(a, b) + onlyIn(b, a)) / 2);
}

/**
 * How strongly their names tie a file to a model, from 0 to 1. Ids count for less than file names, since a
 * copied file keeps its id.
 */
export function nameEvidence(model: Subject, file: Subject): number {
  const like = (a?: Name, b?: Name) => (a && b ? likeness(a, b) : 0);
  const byName = like(model.name, file.name);
  if (byName >= SAME) return byName;
  const byFolder = like(model.name, file.folderName);
  const isSame = (a?: Name, b?: Name) => Number(a !== undefined && a.key === b?.key);
  return Math.max(
    byName,
    0.8 * Math.max(like(model.name, file.idName), like(model.idName, file.name)),
    0.75 * isSame(model.idName, file.idName),
    // A folder such as `guns` holds many subjects, so only the model's very name counts.
    (byFolder >= FORM ? 0.65 : 0.4) * byFolder,
    0.55 * isSame(model.folderName, file.name),
  );
}

/** Subjects for which `nameEvidence` is worth computing share one of these. */
export function nameKeys({ name, idName, folderName }: Subject): Set<string> {
  const keys = new Set(name && [`=${name.key}`, ...fragmentsOf(name)]);
  for (const other of [idName, folderName]) if (other) keys.add(other.key);
  return keys;
}

/** The share of `wanted` that is `present`. */
export function sharePresent(wanted: ReadonlySet<string>, present: ReadonlySet<string>): number {
  const [few, many] = wanted.size < present.size ? [wanted, present] : [present, wanted];
  let shared = 0;
  for (const bone of few) if (many.has(bone)) shared++;
  return shared / wanted.size;
}

export interface Scored<T> {
  readonly item: T;
  readonly score: number;
}

/** The best, and those within `margin` of it, best first. Equals keep their order. */
export function leaders<T extends Scored<unknown>>(scored: readonly T[], margin: number): T[] {
  const ranked = scored.toSorted((a, b) => b.score - a.score);
  return ranked.filter(({ score }) => score >= ranked[0].score - margin);
}
