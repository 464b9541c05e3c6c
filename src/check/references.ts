import { warning, type Location } from '../diagnostics/diagnostic.js';
import type { DefinitionKind } from '../pack/index.js';
import type { Entity } from '../pack/model.js';
import { childPlace, locate, locateKey } from '../pack/place.js';
import { hintOf, packNameHint } from '../util/did-you-mean.js';
import type { Findings } from './findings.js';
import { locateUse } from './molang-review.js';
import { Names, NO_NAMES } from './names.js';
import type { Review, Reviewer } from './reviewer.js';
import type { NameKind } from './schemas/visit.js';

/** The key under which an entity declares each kind of short name. */
const SECTIONS = new Map([
  ['geometry', 'geometry'],
  ['texture', 'textures'],
  ['material', 'materials'],
  ['sound', 'sound_effects'],
  ['particle', 'particle_effects'],
]);

const DEFINED_AS = new Map<NameKind, readonly DefinitionKind[]>([
  ['playableId', ['animation', 'controller']],
  ['geometryId', ['geometry']],
  ['renderControllerId', ['renderController']],
]);

/** The names that a definition must find in itself: its states and its arrays. */
export function checkOwnNames({ declared, mentioned, resources }: Review, findings: Findings): void {
  const states = declared.get('state') ?? NO_NAMES;
  for (const { kind, name, place } of mentioned) {
    if (kind === 'state' && !states.has(name)) findings.hint(locate(place), states.hintFor(name));
  }

  const arrays = declared.get('array') ?? NO_NAMES;
  for (const use of resources) {
    if (!use.name.startsWith('array.') || arrays.has(use.name)) continue;
    const message = `${use.name} is not defined here; it reads 0${arrays.hintFor(use.name)}`;
    findings.add([warning('unknown-resource', message, locateUse(use))]);
  }
}

/** Hints for the ids that an entity names and nothing defines. A misspelt id leaves its definition unused. */
export function hintAtIds(reviewer: Reviewer, entity: Review, findings: Findings): void {
  for (const { kind, name, place } of entity.mentioned) {
    const kinds = DEFINED_AS.get(kind);
    if (!kinds || kinds.some((each) => reviewer.library.candidates(each, name).length > 0)) continue;
    const ids = kinds.flatMap((each) => reviewer.unusedIds(each));
    const variant = ids.find((id) => id.startsWith(name) && '._'.includes(id[name.length]));
    findings.hint(locate(place), hintOf(variant) || packNameHint(name, ids));
  }
}

/** The short names that an entity must declare for the definitions that it uses. `own` is its file's review. */
export function checkShortNames(
  entity: Entity,
  own: Review,
  used: readonly Review[],
  findings: Findings,
): void {
  const animations = own.declared.get('animation') ?? NO_NAMES;
  const locators = locatorsOf(entity, own);
  const told = new Set<string>();

  for (const user of used) {
    // The author cannot mend a base, so a name in one is reported where the entity should have declared it.
    const report = (code: string, fault: string, hint: string, section: string, at: () => Location) => {
      if (told.has(fault)) return;
      told.add(fault);
      const declaration = childPlace(childPlace(entity.place, 'description'), section);
      const finding = user.isInBase
        ? warning(code, `${fault}, which ${user.id} uses${hint}`, locateKey(declaration))
        : warning(code, fault + hint, at());
      findings.add([{ ...finding, entity: entity.id }]);
    };
    const demand = (code: string, kind: string, name: string, at: () => Location) => {
      const section = SECTIONS.get(kind);
      const names = own.declared.get(kind as NameKind) ?? NO_NAMES;
      if (!section || names.has(name)) return;
      report(code, `${entity.id} has no "${name}" under "${section}"`, names.hintFor(name), section, at);
    };

    for (const use of user.resources) {
      const [kind, ...name] = use.name.split('.');
      demand('undeclared-resource', kind, name.join('.'), () => locateUse(use));
    }
    for (const { kind, name, place } of user.mentioned) {
      if (name === '') continue;
      demand(kind === 'texture' ? 'undeclared-resource' : 'undeclared-effect', kind, name, () =>
        locate(place),
      );
      if (kind === 'animation' && !animations.has(name))
        findings.hint(locate(place), animations.hintFor(name), entity.id);
      if (kind === 'locator' && locators && !locators.has(name)) {
        const fault = `no model of ${entity.id} has the locator "${name}"`;
        report('missing-locator', fault, locators.hintFor(name), 'geometry', () => locate(place));
      }
    }
  }
}

/** Nothing, if a model that might hold more of them is missing. */
function locatorsOf({ geometries }: Entity, own: Review): Names | undefined {
  if (geometries.size < (own.declared.get('geometry')?.size ?? 1)) return undefined;
  const bones = [...geometries.values()].flatMap((geometry) => geometry.bones);
  return new Names(bones.flatMap(({ locators }) => locators.map(({ name }) => name)));
}
