import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Catalog } from './catalog/catalog.js';
import { PLACEHOLDER_GEOMETRY } from './catalog/index-file.js';
import type { Library } from './catalog/library.js';
import { modelNameOf } from './catalog/pairing.js';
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
  const isUnread = diagnostics.some(({ code }) => code === 'invalid-json' || code === 'unreadable-file');
  const cause = isUnread
    ? 'some definitions are missing, perhaps only because a file could not be read: mend that first. Otherwise,'
    : 'some definitions are missing, and';
  return warning(
    'missing-base',
    `${cause} most packs take them from the game's own. Get those with ` +
      '"git clone --depth 1 https://github.com/Mojang/bedrock-samples", ' +
      'then add "--base bedrock-samples/resource_pack"',
  );
}
