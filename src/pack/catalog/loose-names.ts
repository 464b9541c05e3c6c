import { compare, groupBy } from '../../util/lists.js';
import { anyCase, UniqueNames } from '../../util/unique-names.js';
import { shortName } from '../definitions/loose-model.js';
import { baseName } from '../files/tree.js';
import type { Library } from './library.js';

// What entities and clips are called where no entity file names them.

const SUFFIXES = /(\.(geo|geometry|model|animations?|anim|animation_controllers?))?\.jsonc?$/i;

/** `geo/fox.geo.json` gives `fox`. */
export function modelNameOf(path: string): string {
  return baseName(path).replace(SUFFIXES, '') || baseName(path);
}

/** Gives each an id that no other has. Files of one name in different folders take their folder's name too. */
export function separateIds(
  { contents: { files } }: Library,
  drafts: readonly { id: string; readonly fileIndex: number }[],
  takenIds: readonly string[],
): void {
  const names = new UniqueNames(anyCase);
  for (const id of takenIds) if (!names.has(id)) names.claim(id);
  for (const group of groupBy(drafts, ({ id }) => id.toLowerCase()).values()) {
    for (const draft of group.sort((a, b) => compare(files[a.fileIndex].path, files[b.fileIndex].path))) {
      const { name } = files[draft.fileIndex];
      const folders = name.slice(0, -baseName(name).length).split(/[\\/]/);
      const folder = folders.findLast((each) => !/^(geo|models|animations|\.*)$/i.test(each));
      draft.id = names.claim(group.length > 1 && folder ? `${folder}/${draft.id}` : draft.id);
    }
  }
}

/**
 * Names a model's animations and controllers, which come file by file, the surest first. `animation.fox.walk`
 * becomes `walk`, unless another would too: the first file and its namesakes then keep the middle part, and a
 * further file gives way.
 */
export function shortNames(library: Library, byFile: readonly (readonly number[])[]): [string, number][] {
  const idOf = (definition: number) => library.contents.definitions[definition].id;
  const stemOf = (definition: number) => modelNameOf(library.fileOf(definition).path);
  const playables = withoutOverridden(library, byFile);
  const mainStem = playables.length > 0 ? stemOf(byFile[0][0]).toLowerCase() : '';
  const isMain = (definition: number) => stemOf(definition).toLowerCase() === mainStem;
  const main = playables.filter(isMain);
  const idsSharing = groupBy(new Set(main.map(idOf)), (id) => shortName(id).toLowerCase());

  const names = new UniqueNames(anyCase);
  return [...main, ...playables.filter((each) => !isMain(each))].map((definition) => {
    const id = idOf(definition);
    const short = shortName(id);
    const isClash = idsSharing.get(short.toLowerCase())?.length !== 1;
    const wanted = isMain(definition)
      ? isClash
        ? id.replace(/^animation\./i, '')
        : short
      : names.has(short)
        ? `${stemOf(definition)}.${short}`
        : short;
    return [names.claim(wanted), definition];
  });
}

/** An id counts once in a file, and a later input overrides it. Two files of one input may each define it. */
function withoutOverridden(library: Library, byFile: readonly (readonly number[])[]): number[] {
  const idOf = (definition: number) => library.contents.definitions[definition].id;
  const lastOfEach = byFile.flatMap((own) => [...new Map(own.map((each) => [idOf(each), each])).values()]);
  return [...groupBy(lastOfEach, idOf).values()].flatMap((rivals) => {
    if (rivals.length === 1) return rivals;
    const top = rivals.reduce((layer, each) => Math.max(layer, library.packOf(each).layer), 0);
    const current = rivals.filter((each) => library.packOf(each).layer === top);
    const copies = groupBy(current, (each) => library.bytes(each).toString('latin1').replace(/\s+/g, ''));
    return [...copies.values()].map(([first]) => first);
  });
}
