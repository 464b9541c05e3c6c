import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { groupBy } from '../../util/lists.js';
import { isJsonName } from '../files/tree.js';
import type { Gathered } from '../gather.js';
import { asList, asObject } from '../json/parse.js';
import type { AnimationFile } from '../pairing/animations.js';
import { subjectOf, type Model, type Size } from '../pairing/evidence.js';
import { nameOf } from '../pairing/names.js';
import { pair } from '../pairing/pair.js';
import type { CatalogEntity } from './catalog.js';
import type { Library } from './library.js';
import { modelNameOf, separateIds, shortNames } from './loose-names.js';
import { weightOf } from './references.js';

/** A model, or an animation file without one, on its way to becoming an entity. */
interface Draft {
  id: string;
  readonly fileIndex: number;
}

interface ModelDraft extends Draft, Model {
  readonly geometry: number;
}

interface AnimationDraft extends Draft, AnimationFile {
  readonly playables: readonly number[];
}

/**
 * Makes entities of the models that have no entity file, as Java mods and Blockbench users keep them.
 * `brokenFiles` names those that define nothing for now.
 */
export function listLooseModels(
  library: Library,
  entities: readonly CatalogEntity[],
  gathered: Gathered,
  brokenFiles: readonly string[],
  diagnostics: Diagnostic[],
): CatalogEntity[] {
  const loose = looseFiles(library, entities);
  if (loose.size === 0 && !gathered.pairings) return [];
  const models = [...loose].flatMap(([file, members]) => modelsIn(library, file, members));
  const modelNames = new Set(models.flatMap(({ name, idName }) => [name?.key, idName?.key]));
  // While its model is half saved, an animation file must not take the place of that model's earlier output.
  const awaited = new Set(brokenFiles.map(modelNameOf));
  for (const { id } of models) awaited.delete(id);
  const animationFiles = [...loose]
    .flatMap(([file, members]) => animationsIn(library, gathered, file, members, modelNames))
    .filter(({ id }) => !awaited.has(id));
  const images = gathered.images.map((image) => ({ ...image, ...subjectOf(image.file) }));
  const {
    filesOf,
    imageOf,
    unpaired: orphans,
  } = pair({ models, animationFiles, images }, gathered, diagnostics);

  separateIds(
    library,
    [...models, ...orphans],
    entities.map(({ id }) => id),
  );

  const entityOf = ({ id, fileIndex }: Draft, own: readonly AnimationDraft[], model?: ModelDraft) => {
    const playables = shortNames(
      library,
      own.map((file) => file.playables),
    );
    const uses = [...(model ? library.ancestry(model.geometry) : []), ...playables.map(([, each]) => each)];
    const image = model && imageOf.get(model);
    return {
      id,
      kind: 'entity' as const,
      weight: weightOf(library, uses),
      definition: uses[0],
      uses,
      texturePack: image?.pack ?? library.contents.files[fileIndex].pack,
      loose: { playables, texture: image?.path },
    };
  };
  return [
    ...models.map((model) => entityOf(model, filesOf.get(model) ?? [], model)),
    ...orphans.map((file) => entityOf(file, [file])),
  ];
}

function modelsIn(library: Library, fileIndex: number, members: readonly number[]): ModelDraft[] {
  const { definitions, files } = library.contents;
  const { name, path } = files[fileIndex];
  const geometries = members.filter((each) => definitions[each].kind === 'geometry');
  return geometries.map((geometry) => {
    const ownName = definitions[geometry].id.replace(/^geometry\./i, '');
    const holds = (text: string) =>
      library.ancestry(geometry).some((each) => library.bytes(each).includes(text));
    const bonesOf = (each: number) => asList(library.json(each).bones).map((bone) => asObject(bone).name);
    const subject = subjectOf(name, ownName);
    // In a file of several subjects, such as `mobs.json`, the id tells more than the file's name.
    const isOwnSubject =
      geometries.length > 1 && subject.idName?.key.includes(subject.name?.key ?? '/') === false;
    const byId = isOwnSubject && { name: subject.idName, idName: subject.name };
    return {
      ...subject,
      ...byId,
      id: geometries.length > 1 ? `${modelNameOf(path)}.${ownName}` : modelNameOf(path),
      fileIndex,
      geometry,
      textureSize: textureSizeIn(library.bytes(geometry)),
      bones: lazyNames(() => library.ancestry(geometry).flatMap(bonesOf)),
      hasSurface: () => holds('"origin"') || holds('"size"') || holds('"poly_mesh"'),
    };
  });
}

/** A search, since parsing every model would cost as much again as the rest of the catalog. */
function textureSizeIn(geometry: Buffer): Size | undefined {
  const [width, height] = ['width', 'height'].map((side) => {
    const underscored = geometry.indexOf(`"texture_${side}"`);
    const at = underscored < 0 ? geometry.indexOf(`"texture${side}"`) : underscored;
    return at < 0 ? 0 : Number(/:\s*"?([\d.]+)/.exec(geometry.toString('latin1', at, at + 48))?.[1]);
  });
  return width > 0 && height > 0 ? [width, height] : undefined;
}

/** A file is one whole, unless it has no model's name and its ids name several models. */
function animationsIn(
  library: Library,
  { layers }: Gathered,
  fileIndex: number,
  members: readonly number[],
  modelNames: ReadonlySet<string | undefined>,
): AnimationDraft[] {
  const { definitions, files, packs } = library.contents;
  const { name, path, pack } = files[fileIndex];
  const all = members.filter((each) => definitions[each].kind !== 'geometry');
  if (all.length === 0) return [];
  const subjectIn = (each: number) =>
    /^(?:controller\.)?animation\.([^.]+)\./i.exec(definitions[each].id)?.[1] ?? '';
  const isModel = (text: string) => modelNames.has(nameOf(text)?.key ?? '');
  const byModel = groupBy(all, (each) => (isModel(subjectIn(each)) ? subjectIn(each) : ''));
  const isSplit = byModel.size - Number(byModel.has('')) > 1 && !isModel(modelNameOf(path));
  const movedBy = (each: number) =>
    [library.json(each).bones].flat().flatMap((group) => Object.keys(asObject(group)));

  return (isSplit ? [...byModel.values()] : [all]).map((playables) => {
    const subject = subjectOf(name, subjectIn(playables[0]));
    return {
      ...subject,
      name: isSplit ? subject.idName : subject.name,
      id: modelNameOf(path),
      fileIndex,
      playables,
      mayStandAlone: packs[pack].hasManifest || isJsonName(layers[packs[pack].layer].path),
      bones: lazyNames(() => playables.flatMap(movedBy)),
    };
  });
}

function lazyNames(list: () => unknown[]): () => ReadonlySet<string> {
  let names: Set<string> | undefined;
  return () =>
    (names ??= new Set(list().flatMap((name) => (typeof name === 'string' ? name.toLowerCase() : []))));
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
