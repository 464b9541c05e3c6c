import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Catalog } from './catalog/catalog.js';
import { PLACEHOLDER_GEOMETRY } from './catalog/index-file.js';
import type { Library } from './catalog/library.js';
import { modelNameOf } from './catalog/loose-names.js';
import type { Place } from './model.js';
import { locate } from './place.js';

const MISSING = {
  playable: { code: 'missing-animation', outcome: 'nothing plays for it' },
  geometry: { code: 'missing-geometry', outcome: 'the entity is baked without it' },
  renderController: {
    code: 'missing-render-controller',
    outcome: "if it is the entity's first, the default geometry and texture are drawn in its place",
  },
};

const UNREAD = ['invalid-json', 'unreadable-file', 'invalid-definition'];

export type ReferenceKind = keyof typeof MISSING;

export function danglingReference(
  library: Library,
  kind: ReferenceKind,
  id: string,
  place: Place,
): Diagnostic {
  const { code, outcome } = MISSING[kind];
  const advice = kind === 'geometry' ? placeholderAdvice(library, id) : '';
  return warning(code, `${id} is not defined; ${outcome}${advice}`, locate(place));
}

/** The usual cause of a missing model is a file of the right name whose id was never set. */
function placeholderAdvice(library: Library, id: string): string {
  const name = id.replace(/^geometry\./i, '').toLowerCase();
  const files = library.candidates('geometry', PLACEHOLDER_GEOMETRY).map((each) => library.fileOf(each));
  const file = files.find(({ path }) => modelNameOf(path).toLowerCase() === name);
  return file ? ` (${file.name} calls its model ${PLACEHOLDER_GEOMETRY}: is that the one?)` : '';
}

/** The advice to give once for a run, if references dangle and the vanilla pack might supply them. */
export function missingBaseHint(
  catalog: Pick<Catalog, 'lacksBase'>,
  diagnostics: readonly Diagnostic[],
): Diagnostic | undefined {
  const codes = Object.values(MISSING).map(({ code }) => code);
  if (!catalog.lacksBase || !diagnostics.some(({ code }) => codes.includes(code))) return undefined;
  // A file that cannot be read is the likelier cause, and has to be mended in any case.
  if (diagnostics.some(({ code }) => UNREAD.includes(code))) return undefined;
  return warning(
    'missing-base',
    "some definitions are missing, and most packs take them from the game's own. Get those with " +
      '"git clone --depth 1 https://github.com/Mojang/bedrock-samples", ' +
      'then add "--base bedrock-samples"',
  );
}
