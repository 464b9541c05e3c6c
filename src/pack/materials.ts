import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { remembered } from '../util/lists.js';
import { treeOf, type FileSet } from './files/file-set.js';
import { attempt, filesBelow, findEntry } from './files/tree.js';
import { asList, asObject, isObject, type JsonObject } from './json/parse.js';
import { assetRoots, parseAsset } from './textures.js';

/** A list that a material replaces, adds to or takes from. */
export interface ListChange {
  readonly replace?: readonly string[];
  readonly add: readonly string[];
  readonly remove: readonly string[];
}

/** One entry of a `.material` file, as far as it bears on alpha, culling and glow. */
export interface MaterialDefinition {
  /** In lower case, as is `parent`. */
  readonly name: string;
  readonly parent?: string;
  readonly defines: ListChange;
  readonly states: ListChange;
  readonly blendDst?: string;
}

/** Plain data. */
export interface PackMaterials {
  /** The topmost pack's first. */
  readonly definitions: readonly MaterialDefinition[];
  readonly warnings: readonly Diagnostic[];
}

const known = new WeakMap<FileSet, Map<number | undefined, PackMaterials>>();

/** What the packs' `materials` folders define. `home` is the `texturePack` of the entity that asks. */
export function packMaterials(set: FileSet, home?: number): PackMaterials {
  if (!known.has(set)) known.set(set, new Map());
  return remembered(known.get(set)!, home, () => {
    const refusals: Diagnostic[] = [];
    const definitions = assetRoots(set, home).flatMap(({ pack, root }) => {
      const tree = treeOf(set, pack);
      const folder = findEntry(tree, root, 'materials');
      const paths = folder?.isFolder
        ? filesBelow(tree, folder.path, (name) => /\.material$/i.test(name))
        : [];
      return paths.flatMap(
        (path) =>
          attempt(refusals, () => definitionsIn(parseAsset(set, tree.nameOf(path), tree.read(path)))) ?? [],
      );
    });
    const warnings = refusals.map(({ message, file, line, column }) =>
      warning('unreadable-material', message, { file, line, column }),
    );
    return { definitions, warnings };
  });
}

function definitionsIn(file: JsonObject): MaterialDefinition[] {
  // The oldest files have no `materials` around their entries.
  return Object.entries(asObject(file.materials ?? file)).flatMap(([key, json]) => {
    if (!isObject(json)) return [];
    // `name:parent`, in which the name may have a namespace.
    const colon = key.lastIndexOf(':');
    const [name, parent] = colon < 0 ? [key] : [key.slice(0, colon), key.slice(colon + 1)];
    return {
      name: name.trim().toLowerCase(),
      parent: parent?.trim().toLowerCase(),
      defines: changeOf(json, 'defines'),
      states: changeOf(json, 'states'),
      blendDst: typeof json.blendDst === 'string' ? json.blendDst : undefined,
    };
  });
}

function changeOf(json: JsonObject, list: string): ListChange {
  const names = (key: string): string[] => asList(json[key]).filter((name) => typeof name === 'string');
  return {
    replace: list in json ? names(list) : undefined,
    add: names(`+${list}`),
    remove: names(`-${list}`),
  };
}
