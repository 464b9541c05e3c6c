import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { packNameHint } from '../../util/did-you-mean.js';
import { append, remembered } from '../../util/lists.js';
import { closeness, leaders, subjectOf, type Subject } from './evidence.js';
import type { Link } from './links.js';
import { Neighbours } from './neighbours.js';

/** What the config file says belongs to a model. Each file is given by the end of its path. */
export interface StatedPairing {
  readonly animations?: readonly string[];
  /** `false` for a model that has none. */
  readonly texture?: string | false;
}

/** By the end of the model file's path. */
export type Pairings = Readonly<Record<string, StatedPairing>>;

export interface Candidates<M, F, I> {
  readonly models: readonly M[];
  readonly animationFiles: readonly F[];
  readonly images: readonly I[];
}

export interface Stated<M, F, I> {
  readonly animations: Map<M, F[]>;
  /** The models whose animation files the config file lists in full. */
  readonly closed: Set<M>;
  /** Those that the mod names, which may be layers as well as skins. */
  readonly linkedImages: Map<M, I[]>;
  /** The config file's. */
  readonly textures: Map<M, I | false>;
}

/** Resolves the mod's own links, and the config file's pairings, which outrank them. */
export function resolveStated<M extends Subject, F extends Subject, I extends Subject>(
  candidates: Candidates<M, F, I>,
  links: readonly Link[],
  pairings: Pairings,
  diagnostics: Diagnostic[],
): Stated<M, F, I> {
  const stated: Stated<M, F, I> = {
    animations: new Map(),
    closed: new Set(),
    linkedImages: new Map(),
    textures: new Map(),
  };
  const models = new PathFinder(candidates.models);
  const files = new PathFinder(candidates.animationFiles);
  const images = new PathFinder(candidates.images);

  for (const link of links) {
    for (const model of models.nearest(link.model, subjectOf(link.file))) {
      const [ownFiles, ownImages] = [stated.animations, stated.linkedImages];
      for (const path of link.animations)
        append(
          remembered(ownFiles, model, () => []),
          files.nearest(path, model),
        );
      for (const path of link.textures)
        append(
          remembered(ownImages, model, () => []),
          images.nearest(path, model),
        );
    }
  }

  const demand = <T extends Subject>(finder: PathFinder<T>, found: T[], path: string, what: string): T[] => {
    const message = `"${path}" under "pairings" is no ${what} among the inputs`;
    if (found.length === 0) diagnostics.push(warning('no-match', message + finder.hintFor(path)));
    return found;
  };
  for (const [path, { animations, texture }] of Object.entries(pairings)) {
    for (const model of demand(models, models.all(path), path, 'model without an entity file')) {
      if (animations) {
        const own = animations.flatMap((each) =>
          demand(files, files.nearest(each, model), each, 'animation file'),
        );
        stated.animations.set(model, own);
        stated.closed.add(model);
      }
      const image = texture && demand(images, images.nearest(texture, model), texture, 'image').at(0);
      if (image || texture === false) stated.textures.set(model, image || false);
    }
  }
  return stated;
}

/** Finds files by the end of their paths, which may have a mod's namespace and lack the extension. */
class PathFinder<T extends Subject> {
  private index?: Neighbours<T>;

  constructor(private readonly items: readonly T[]) {}

  all(wanted: string): T[] {
    const end = bare(wanted);
    return this.byName.all(lastPart(end)).filter(({ file }) => bare(file).endsWith(end));
  }

  /** More than one only where they are parts of one file. */
  nearest(wanted: string, from: Subject): T[] {
    const end = bare(wanted.replace(/^[\w.-]{2,}:/, ''));
    const name = lastPart(end);
    const near = [...this.byName.near(from, [name, lastPart(end, 2)])];
    const scored = near.flatMap((item) =>
      bare(item.file).endsWith(end)
        ? { item, score: closeness(item, from) + Number(item.file.endsWith(wanted)) }
        : [],
    );
    const best = leaders(scored, 0).map(({ item }) => item);
    return best.filter(({ file }) => file === best[0].file);
  }

  hintFor(wanted: string): string {
    const hasExtension = /\.(jsonc?|png|tga|jpe?g)$/i.test(wanted);
    const nameOf = (path: string) => (hasExtension ? path : bare(path)).split(/[\\/]/).at(-1)!;
    return packNameHint(
      nameOf(wanted),
      this.items.map(({ file }) => nameOf(file)),
    );
  }

  private get byName(): Neighbours<T> {
    return (this.index ??= new Neighbours(
      this.items,
      ({ file }) => new Set([1, 2].map((count) => lastPart(bare(file), count))),
    ));
  }
}

/** With a slash before each part, in lower case, and without `.geo.json` and its like. */
function bare(path: string): string {
  const parts = path.normalize('NFC').toLowerCase().split(/[\\/]/);
  const tidy = parts.filter((part) => !/^\.{0,2}$/.test(part)).map((part) => `/${part}`);
  return tidy.join('').replace(/(\.(geo|animation))?(\.(jsonc?|png|tga|jpe?g))?$/, '');
}

const lastPart = (path: string, count = 1): string => path.split('/').slice(-count).join('/');
