import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Catalog, EntityRecord } from './catalog/catalog.js';
import { hashOf } from './catalog/hash.js';
import { Library } from './catalog/library.js';
import { attempt, filesBelow, findEntry, isImageName } from './files/tree.js';
import { asObject } from './json/parse.js';
import { readTexture } from './textures.js';

export interface Fingerprint {
  /** Changes when anything that the entity's clips are made from changes, and is the same on any machine. */
  readonly content: string;
  /** Changes when those definitions move within their files or to others, which dates stored diagnostics. */
  readonly layout: string;
  /** The files that the entity uses, as diagnostics name them. */
  readonly files: readonly string[];
}

export function fingerprint(library: Library, entity: EntityRecord, withTextures: boolean): Fingerprint {
  const content: (Uint8Array | string)[] = [
    JSON.stringify([entity.id, entity.kind, entity.loose?.playables.map(([name]) => name)]),
  ];
  const layout: string[] = [];
  const files = new Set<string>();
  for (const definition of entity.uses) {
    const { kind, id, parent, file, start } = library.contents.definitions[definition];
    const { name, molangVersion, bytes } = library.source(file);
    content.push(JSON.stringify([kind, id, parent, molangVersion]), library.bytes(definition));
    layout.push(`${name}:${start}:${bytes.length}`);
    files.add(name);
  }
  for (const path of withTextures ? texturePaths(library, entity) : []) {
    const texture = attempt([], () => readTexture(library, path, entity));
    content.push(path, texture?.bytes ?? '');
    if (texture) files.add(texture.name);
  }
  return { content: hashOf(content), layout: hashOf(layout), files: [...files] };
}

function texturePaths(library: Library, { definition, loose }: EntityRecord): string[] {
  if (loose) return loose.texture ? [loose.texture.path] : [];
  const { textures } = asObject(library.json(definition).description);
  return Object.values(asObject(textures)).filter((path) => typeof path === 'string');
}

/**
 * One hash of everything that was read: while it stays the same, so does every entity and diagnostic.
 * JSON counts by content. With `textures`, images on disk count too, by size and time of change.
 */
export function digestInputs(catalog: Catalog, options: { textures?: boolean } = {}): string {
  const { packs, files, chunks, entities, diagnostics, lacksBase } = catalog;
  const parts: (Uint8Array | string)[] = [
    JSON.stringify([packs, diagnostics, lacksBase, entities.map(({ loose }) => loose?.texture)]),
    JSON.stringify(files.map(({ name, pack, length, content }) => [name, pack, length, content])),
  ];
  // Files lie end to end, so that each chunk takes one call.
  const ends = chunks.map(() => 0);
  for (const { content, length } of files)
    if (typeof content !== 'string') ends[content.chunk] = content.offset + length;
  chunks.forEach((chunk, index) => parts.push(new Uint8Array(chunk, 0, ends[index])));
  return hashOf(options.textures ? parts.concat(textureStamps(catalog)) : parts);
}

function textureStamps(catalog: Catalog): (Uint8Array | string)[] {
  const library = new Library(catalog);
  const paths = catalog.trees.map(() => new Set<string>());
  for (const entity of catalog.entities) {
    if (entity.loose?.texture) paths[entity.loose.texture.tree].add(entity.loose.texture.path);
  }
  for (const pack of catalog.packs) {
    if (catalog.trees[pack.tree].kind === 'archive') continue;
    const tree = library.tree(pack.tree);
    for (const root of pack.roots) {
      // A pack may keep images anywhere, but a folder without a manifest may be somebody's home.
      const folder = pack.hasManifest ? root : findEntry(tree, root, 'textures')?.path;
      for (const path of folder === undefined ? [] : filesBelow(tree, folder, isImageName))
        paths[pack.tree].add(path);
    }
  }
  return catalog.trees.flatMap((tree, index): (Uint8Array | string)[] => {
    if (tree.kind === 'archive') return [tree.bytes];
    return [...paths[index]].map((path) => {
      const stats = statSync(join(tree.root, path), { throwIfNoEntry: false });
      return `${path}:${stats?.size}:${stats?.mtimeMs}:${stats?.ctimeMs}`;
    });
  });
}
