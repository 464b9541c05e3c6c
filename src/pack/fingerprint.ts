import type { CatalogEntity } from './catalog/catalog.js';
import type { Library } from './catalog/library.js';
import { hashOf } from './files/hash.js';
import type { SourceFile } from './model.js';

/** A hash of the text of the definitions that an entity uses, and of the rules that they are read by. */
export function fingerprintOf(
  library: Library,
  { id, kind, uses, loose, danglingInBase }: CatalogEntity,
): string {
  const { definitions } = library.contents;
  const rules = uses.map((definition) => {
    const record = definitions[definition];
    const { molangVersion, dialect } = library.source(record.file);
    // A project finds its textures from where it lies.
    const path = record.kind === 'project' ? library.fileOf(definition).path : undefined;
    return [record.kind, record.id, record.parent, molangVersion, dialect, path];
  });
  const head = [id, kind, danglingInBase, loose?.texture, loose?.playables.map(([name]) => name), rules];
  return hashOf([JSON.stringify(head), ...uses.map((definition) => library.bytes(definition))]);
}

/** A hash of the whole files that hold those definitions, and of their names. */
export function placementOf(library: Library, entity: CatalogEntity): string {
  return hashOf(sourcesOf(library, entity).flatMap(({ name, bytes }) => [name, bytes]));
}

function sourcesOf(library: Library, { uses }: CatalogEntity): Required<SourceFile>[] {
  const files = new Set(uses.map((definition) => library.contents.definitions[definition].file));
  return [...files].map((file) => library.source(file));
}
