import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { bytesOf } from '../files/file-set.js';
import { attempt, isJsonName } from '../files/tree.js';
import type { Gathered } from '../gather.js';
import type { DefinitionKind } from './catalog.js';
import { indexFile } from './index-file.js';
import type { Library } from './library.js';

/** The folder of a resource pack in which the game looks for each kind of definition. */
export const HOME_FOLDERS: Readonly<Partial<Record<DefinitionKind, string>>> = {
  entity: 'entity',
  attachable: 'attachables',
  animation: 'animations',
  controller: 'animation_controllers',
  renderController: 'render_controllers',
  geometry: 'models',
};

/** Warns of each file that the game would not read, unless it is a spare copy of what the pack has in its place. */
export function warnOfMisplacedFiles(library: Library, gathered: Gathered, diagnostics: Diagnostic[]): void {
  for (const file of gathered.misplaced) {
    const index = attempt([], () => indexFile(file.name, bytesOf(gathered, file), 0, gathered.limits, []));
    const lost = index?.definitions.find(
      ({ kind, id }) =>
        HOME_FOLDERS[kind] && library.candidates(kind, id).every((each) => library.packOf(each).isBase),
    );
    if (!lost) continue;
    const [cause, advice] = isJsonName(file.path)
      ? ['in this folder', `move it to ${HOME_FOLDERS[lost.kind]}/`]
      : ['of this name', 'let its name end in .json'];
    const message = `the game does not read a file ${cause}, so ${lost.id} is left out; ${advice}`;
    diagnostics.push(warning('misplaced-file', message, { file: file.name }));
  }
}
