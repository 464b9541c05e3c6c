import { groupBy } from '../../util/lists.js';
import { anyCase, UniqueNames } from '../../util/unique-names.js';
import { baseName, folderName } from '../files/tree.js';
import type { CatalogEntity, Contents } from './catalog.js';

/** An editor that opened `fox.geo.json` offers to save it as `fox.geo.bbmodel`. */
const SUFFIXES = /(\.geo)?\.[^.]*$/i;

/** An entity for each project among the inputs, named after its file. The `others` keep their names. */
export function listProjects(
  { definitions, files, packs }: Contents,
  others: readonly CatalogEntity[],
): CatalogEntity[] {
  const projects = [...definitions.keys()].filter((each) => {
    const { kind, file } = definitions[each];
    return kind === 'project' && !packs[files[file].pack].isBase;
  });
  const fileOf = (definition: number) => files[definitions[definition].file];
  const stemOf = (definition: number) => baseName(fileOf(definition).path).replace(SUFFIXES, '') || 'model';
  const namesakes = groupBy(projects, (each) => stemOf(each).toLowerCase());
  const taken = new Set(others.map(({ id }) => anyCase(id)));
  const ids = new UniqueNames(anyCase);
  for (const id of taken) ids.claim(id);

  return projects.map((definition) => {
    const { name, path, pack, length } = fileOf(definition);
    const stem = stemOf(definition);
    const folder = baseName(folderName(name.replaceAll('\\', '/')));
    const isShared = namesakes.get(stem.toLowerCase())!.length > 1 && !/^\.*$/.test(folder);
    let wanted = isShared ? `${folder}/${stem}` : stem;
    // Most likely the model that was exported from it has the name.
    if (taken.has(anyCase(wanted))) wanted += path.slice(path.lastIndexOf('.'));
    const id = ids.claim(wanted);
    return { id, kind: 'entity', weight: length, definition, uses: [definition], texturePack: pack };
  });
}
