import { isProjectName } from '../formats/index.js';
import type { FoundPack } from './discover.js';
import type { PackRecord } from './file-set.js';
import { imageSize } from './image-size.js';
import { withoutBuildOutput } from './layout.js';
import { filesBelow, findEntry, findPath, isImageName, type Tree } from './tree.js';

/** An image that a model without an entity file may take. */
export interface ImageFile {
  readonly pack: number;
  /** In the pack's tree. */
  readonly path: string;
  /** As diagnostics show it. */
  readonly file: string;
  readonly size: readonly [number, number] | undefined;
  /** An `.mcmeta` file lies beside it. */
  readonly isAnimated: boolean;
  /** It was itself given as an input. */
  readonly isGiven: boolean;
}

/**
 * The images that were given as inputs, and those that loose models might pair with: a manifest's own, or else all
 * in that input. For a model that is given as a file, they lie beside it or in a `textures` folder there.
 */
export function pairableImages(found: readonly FoundPack[], packs: readonly PackRecord[]): ImageFile[] {
  const wanting = imageWanter(found, packs);
  const searched = new Set<string>();
  const rootOf = ({ roots }: FoundPack) => roots[roots.length - 1];
  const gamePacks = new Set(
    found.flatMap((each, pack) => (packs[pack].hasManifest ? each.tree.nameOf(rootOf(each)) : [])),
  );
  return found.flatMap(({ tree, image, isSingleFile }, pack) => {
    if (image !== undefined) return describe(tree, pack, image, true);
    const root = packs[pack].hasManifest ? rootOf(found[pack]) : '';
    const scope = `${isSingleFile} ${tree.nameOf(root)}`;
    if (!wanting(pack) || searched.has(scope)) return [];
    searched.add(scope);
    const paths = isSingleFile ? imagesBeside(tree) : imagesBelow(tree, root, gamePacks);
    return paths.map((path) => describe(tree, pack, path, false));
  });
}

/** Tells the packs that may hold models without an entity file, and the inputs that hold nothing but images. */
function imageWanter(found: readonly FoundPack[], packs: readonly PackRecord[]): (pack: number) => boolean {
  const isAnyDescribed = packs.some(({ isBase, hasEntityFiles }) => !isBase && hasEntityFiles);
  const mayBeLoose = packs.map(
    ({ isBase, hasEntityFiles, hasManifest }, pack) =>
      !isBase &&
      !hasEntityFiles &&
      !(hasManifest && isAnyDescribed) &&
      found[pack].manifest?.type !== 'behavior',
  );
  const hasModels = found.map(
    ({ files }, pack) => mayBeLoose[pack] && files.some(({ path }) => !isProjectName(path)),
  );
  const isAnyLoose = hasModels.includes(true);
  return (pack) => hasModels[pack] || (isAnyLoose && mayBeLoose[pack] && found[pack].files.length === 0);
}

function describe(tree: Tree, pack: number, path: string, isGiven: boolean): ImageFile {
  const isAnimated = findPath(tree, '', `${path}.mcmeta`.split('/')) !== undefined;
  return { pack, path, file: tree.nameOf(path), size: imageSize(tree, path), isAnimated, isGiven };
}

function imagesBeside(tree: Tree): string[] {
  const beside = tree.list('').flatMap(({ path, isFolder }) => (!isFolder && isImageName(path) ? path : []));
  const textures = findEntry(tree, '', 'textures');
  return textures?.isFolder ? [...beside, ...filesBelow(tree, textures.path, isImageName)] : beside;
}

/** Without those of the packs further down. */
function imagesBelow(tree: Tree, root: string, gamePacks: ReadonlySet<string>): string[] {
  const paths: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const { name, path, isFolder } of withoutBuildOutput(tree.list(folder))) {
      if (!isFolder && isImageName(name)) paths.push(path);
      else if (isFolder && name !== 'node_modules' && !gamePacks.has(tree.nameOf(path))) folders.push(path);
    }
  }
  return paths;
}
