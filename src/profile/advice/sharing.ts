import type { Catalog } from '../../pack/index.js';
import type { Place } from '../../pack/model.js';

/** Who else an edit to a definition would reach. */
export type Sharing = (definition: { readonly id: string; readonly place: Place }) => {
  readonly isInBase: boolean;
  /** Among all the inputs' entities, selected or not. */
  readonly users: number;
};

export function sharingIn({ entities, definitions, files, packs }: Catalog): Sharing {
  const keyOf = (file: string, id: string): string => `${file}\n${id.toLowerCase()}`;
  const users = new Map<string, number>();
  for (const used of entities.flatMap(({ uses }) => uses)) {
    const key = keyOf(files[definitions[used].file].name, definitions[used].id);
    users.set(key, (users.get(key) ?? 0) + 1);
  }
  const baseFiles = new Set(files.filter(({ pack }) => packs[pack].isBase).map(({ name }) => name));
  return ({ id, place: { file } }) => ({
    isInBase: baseFiles.has(file.name),
    users: users.get(keyOf(file.name, id)) ?? 1,
  });
}
