import { compare, groupBy } from '../../util/lists.js';
import { baseName } from '../files/tree.js';
import type { ImageFile } from '../gather.js';
import type { CatalogEntity, IndexedFile } from './catalog.js';
import type { Library } from './library.js';
import { closest, modelNameOf } from './pairing.js';
import { weightOf } from './references.js';

/** A model, or an animation file without one, on its way to becoming an entity. */
interface Draft {
  id: string;
  readonly file: number;
  readonly geometry?: number;
  readonly playables: number[];
}

/**
 * Makes entities of the models that have no entity file, as Blockbench and GeckoLib users keep them.
 * Files pair by name, not by id, since many models are left as `geometry.unknown`.
 */
export function listLooseModels(
  library: Library,
  entities: readonly CatalogEntity[],
  images: readonly ImageFile[],
): CatalogEntity[] {
  const { definitions, files } = library.contents;
  const loose = looseFiles(library, entities);
  const models: Draft[] = [];
  for (const [file, members] of loose) {
    const geometries = members.filter((each) => definitions[each].kind === 'geometry');
    const stem = modelNameOf(files[file].path);
    for (const geometry of geometries) {
      const id = geometries.length > 1 ? `${stem}.${geometryName(library, geometry)}` : stem;
      models.push({ id, file, geometry, playables: [] });
    }
  }

  const byStem = groupBy(models, ({ file }) => modelNameOf(files[file].path).toLowerCase());
  const byName = groupBy(models, ({ geometry }) => geometryName(library, geometry).toLowerCase());
  const orphans: Draft[] = [];
  for (const [file, members] of loose) {
    const playables = members.filter((each) => definitions[each].kind !== 'geometry');
    if (playables.length === 0) continue;
    const stem = modelNameOf(files[file].path);
    const subject =
      /^(?:controller\.)?animation\.([^.]+)\./i.exec(definitions[playables[0]].id)?.[1].toLowerCase() ?? '';
    const onlyFile = models.every((model) => model.file === models[0].file) ? models : [];
    const matches = byStem.get(stem.toLowerCase()) ?? byStem.get(subject) ?? byName.get(subject) ?? onlyFile;
    const owners = closest(matches, files[file].name, (model) => files[model.file].name);
    for (const owner of owners) for (const playable of playables) owner.playables.push(playable);
    if (owners.length === 0) orphans.push({ id: stem, file, playables });
  }

  const drafts = [...models, ...orphans];
  separateIds(library, drafts, entities);
  const imagesByStem = groupBy(images, ({ path }) => modelNameOf(path).toLowerCase());
  return drafts.map(({ id, file, geometry, playables: found }) => {
    const playables = shortNames(library, found);
    const uses = [
      ...(geometry === undefined ? [] : library.ancestry(geometry)),
      ...playables.map(([, each]) => each),
    ];
    const named = imagesByStem.get(modelNameOf(files[file].path).toLowerCase()) ?? [];
    const image =
      geometry === undefined ? undefined : chooseImage(files[file], named, models.length === 1 ? images : []);
    const texturePack = image?.pack ?? files[file].pack;
    const weight = weightOf(library, uses);
    return {
      id,
      kind: 'entity',
      weight,
      definition: uses[0],
      uses,
      texturePack,
      loose: { playables, texture: image?.path },
    };
  });
}

/** An image given as an input, by its name or as the `fallback`; else the nearest of the model's name. */
function chooseImage(
  { pack, path }: IndexedFile,
  named: readonly ImageFile[],
  fallback: readonly ImageFile[],
): ImageFile | undefined {
  const own = named.filter((image) => image.pack === pack);
  return (
    named.findLast(({ isGiven }) => isGiven) ??
    fallback.findLast(({ isGiven }) => isGiven) ??
    closest(own, path, (image) => image.path).at(0)
  );
}

/** The geometries, animations and controllers of each input file that no entity file accounts for. */
function looseFiles(library: Library, entities: readonly CatalogEntity[]): Map<number, number[]> {
  const { definitions, files, packs } = library.contents;
  const withEntities = new Set(entities.map(({ definition }) => library.fileOf(definition).pack));
  const describes = packs.map(
    (pack, index) => !pack.isBase && (pack.hasEntityFiles || withEntities.has(index)),
  );
  const isAnyDescribed = describes.includes(true);
  // Beside packs with entities, a pack without any is there to override them, or holds only blocks.
  const isLoose = packs.map(
    (pack, index) => !pack.isBase && !describes[index] && !(pack.hasManifest && isAnyDescribed),
  );
  if (!isLoose.includes(true)) return new Map();

  // By id, so that a file which a later input overrides does not turn up as a model of its own.
  const usedIds = new Set(entities.flatMap(({ uses }) => uses.map((each) => definitions[each].id)));
  const usedFiles = new Set(definitions.filter(({ id }) => usedIds.has(id)).map(({ file }) => file));
  const members = [...definitions.keys()].filter((each) => {
    const { kind, file } = definitions[each];
    return (
      isLoose[files[file].pack] &&
      !usedFiles.has(file) &&
      ['geometry', 'animation', 'controller'].includes(kind)
    );
  });
  return groupBy(members, (each) => definitions[each].file);
}

/** `animation.fox.walk` becomes `walk`, unless another animation would too. The last of one id wins. */
function shortNames(library: Library, playables: readonly number[]): [string, number][] {
  const byId = new Map(playables.map((each) => [library.contents.definitions[each].id, each]));
  const shorten = (id: string) => id.replace(/^(controller\.)?animation\.([^.]+\.(?=.))?/i, '') || id;
  const sharing = groupBy([...byId.keys()], (id) => shorten(id).toLowerCase());
  const taken = new Set<string>();
  return [...byId].map(([id, definition]) => {
    const isAlone = sharing.get(shorten(id).toLowerCase())?.length === 1;
    return [claim(isAlone ? shorten(id) : id.replace(/^animation\./i, ''), taken), definition];
  });
}

/** Files of one name in different folders take their folder's name too. */
function separateIds(library: Library, drafts: readonly Draft[], entities: readonly CatalogEntity[]): void {
  const { files } = library.contents;
  const sharing = groupBy(drafts, ({ id }) => id.toLowerCase());
  const taken = new Set(entities.map(({ id }) => id.toLowerCase()));
  for (const group of sharing.values()) {
    for (const draft of group.sort((a, b) => compare(files[a.file].path, files[b.file].path))) {
      const { name } = files[draft.file];
      const folders = name.slice(0, -baseName(name).length).split(/[\\/]/);
      const folder = folders.findLast((each) => !/^(geo|models|animations|\.*)$/i.test(each));
      draft.id = claim(group.length > 1 && folder ? `${folder}/${draft.id}` : draft.id, taken);
    }
  }
}

function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${wanted}_${count}`;
  taken.add(name.toLowerCase());
  return name;
}

function geometryName(library: Library, geometry: number | undefined): string {
  return geometry === undefined ? '' : library.contents.definitions[geometry].id.replace(/^geometry\./i, '');
}
