import { clipOptionsChooser } from '../config/clip-options.js';
import { checkGivenInputs, locateOrigin, sectionsOf, type GivenInput } from '../config/given-inputs.js';
import { idMatcher } from '../config/globs.js';
import { isTextured } from '../export/index.js';
import { didYouMean } from '../util/did-you-mean.js';
import type { Settings } from '../config/settings.js';
import { CODES } from '../diagnostics/codes.js';
import { UsageError, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { byIdAndKind } from '../output/index-file.js';
import type { Gathered } from '../pack/gather.js';
import { readPacks, type Catalog, type PackLoader } from '../pack/index.js';
import type { Entity } from '../pack/model.js';
import type { ClipOptions } from '../plan/options.js';
import { counted } from '../util/words.js';
import { resolveAttachments } from './attachments.js';

/** One entity to bake. Plain data, so it crosses threads. */
export interface Job {
  /** What `PackLoader.load` takes; so are `holder` and `worn`. */
  readonly index: number;
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** Grows with the work that it takes. */
  readonly weight: number;
  /** The name of its own file. */
  readonly source: string;
  /** The files that it is made from, each by its path within its input. */
  readonly sources: readonly string[];
  readonly texturePack?: number;
  readonly holder?: number;
  readonly worn: readonly number[];
  readonly options: ClipOptions;
}

export interface Selection {
  readonly catalog: Catalog;
  /** The selected entities by id, of this shard alone if there is one. */
  readonly jobs: readonly Job[];
  /** The selected entities of all shards. */
  readonly chosen: readonly Pick<Job, 'id' | 'kind'>[];
  readonly givenInputs: readonly GivenInput[];
  /** The catalog's, and those about the selection. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Parses the packs and decides which entities a command works on, and with which options. */
export async function selectEntities(settings: Settings, packs: Gathered): Promise<Selection> {
  const givenInputs = await checkGivenInputs(settings);
  const catalog = readPacks(packs);
  const all = catalog.entities
    .map(({ id, kind, weight, texturePack, definition }, index) => {
      const source = fileOf(catalog, definition);
      return { index, id, kind, weight, source, texturePack };
    })
    .sort(byIdAndKind);
  const isChosen = idMatcher(settings.entities);
  const chosen = all.filter(({ id }) => isChosen(id));

  const ids = all.map(({ id }) => id);
  const unmatched = await unmatchedGlobs(settings, ids);
  if (chosen.length === 0 && settings.entities.length > 0 && !hasErrors(catalog)) {
    throw new UsageError(unmatched[0].message);
  }

  const { number, count } = settings.shard ?? { number: 1, count: 1 };
  const attachmentsOf = resolveAttachments(settings.recipe.attach, catalog);
  const optionsOf = clipOptionsChooser(settings.recipe);
  const jobs = chosen
    .filter((_, position) => position % count === number - 1)
    .map((entity) => ({
      ...entity,
      sources: sourcesOf(catalog, entity.index),
      ...attachmentsOf(entity.index),
      options: optionsOf(entity.id),
    }));
  // With no image among the inputs and no format that needs one, a model's texture is not missed.
  const wantsTextures = packs.images.length > 0 || settings.recipe.formats.some(isTextured);
  const aboutFiles = settings.entities.length > 0 ? diagnosticsFor(chosen, catalog) : catalog.diagnostics;
  return {
    catalog,
    jobs,
    chosen,
    givenInputs,
    diagnostics: [
      ...aboutFiles.filter(({ code }) => wantsTextures || code !== 'unpaired-model'),
      ...unmatched,
      ...unknownCodes(settings),
    ],
  };
}

/** Drops the warnings about files that these entities do not use. An unreadable file may concern any. */
function diagnosticsFor(chosen: readonly { index: number }[], catalog: Catalog): Diagnostic[] {
  const unused = new Set<string | undefined>(catalog.files.map(({ name }) => name));
  for (const { index } of chosen) {
    for (const definition of catalog.entities[index].uses) unused.delete(fileOf(catalog, definition));
  }
  return catalog.diagnostics.filter(({ severity, file }) => severity === 'error' || !unused.has(file));
}

function sourcesOf({ entities, files, definitions }: Catalog, index: number): string[] {
  const { uses, loose } = entities[index];
  const paths = new Set(uses.map((definition) => files[definitions[definition].file].path));
  return loose?.texture === undefined ? [...paths] : [...paths, loose.texture];
}

function fileOf({ files, definitions }: Catalog, definition: number): string {
  return files[definitions[definition].file].name;
}

export function hasErrors({ diagnostics }: { diagnostics: readonly Diagnostic[] }): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

async function unmatchedGlobs(settings: Settings, ids: readonly string[]): Promise<Diagnostic[]> {
  const matchesNothing = (glob: string) => !ids.some(idMatcher([glob]));
  const message = (glob: string) => {
    const candidates = glob.includes(':') ? ids : ids.map((id) => id.slice(id.indexOf(':') + 1));
    const among = `${counted(ids.length, 'entity', 'entities')} of the inputs`;
    const verdict = ids.length === 1 ? `does not match the ${among}` : `matches none of the ${among}`;
    return `"${glob}" ${verdict}.${didYouMean(glob, candidates)}`;
  };

  const found = settings.entities
    .filter(matchesNothing)
    .map((glob) => warning('no-match', `--entity ${message(glob)}`));
  for (const { entities = [], key, inConfig } of sectionsOf(settings)) {
    for (const [position, glob] of entities.entries()) {
      if (!matchesNothing(glob)) continue;
      const location = await locateOrigin(settings, { key: [...key, 'entities', position], inConfig });
      found.push(warning('no-match', message(glob), location));
    }
  }
  return found;
}

/** Only a warning, so that a config file may also name the codes of another version. */
function unknownCodes({ silence }: Settings): Diagnostic[] {
  return silence
    .filter((code) => !CODES.includes(code))
    .map((code) =>
      warning('no-match', `--silence "${code}" is no diagnostic's code.${didYouMean(code, CODES)}`),
    );
}

/** The first and the last argument of `bakeEntity`. */
export function loadJob(
  loader: PackLoader,
  job: Job,
): { entity: Entity; attachments: { holder?: Entity; worn: Entity[] } } {
  return {
    entity: loader.load(job.index),
    attachments: {
      holder: job.holder === undefined ? undefined : loader.load(job.holder),
      worn: job.worn.map((index) => loader.load(index)),
    },
  };
}
