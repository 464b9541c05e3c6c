import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Animation, Controller, Effect, Entity, Place } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { bonesOf, lackedBones, type LackedBones } from './bones.js';
import { Names } from './names.js';
import { checkStates } from './states.js';

// A project has no schema to be held to, so it is checked as the entity that its reader made of it.

export function checkProject({ id, playables, geometries }: Entity): Diagnostic[] {
  const bones = [...geometries.values()].flatMap((geometry) => geometry.bones);
  const locators = new Names(bones.flatMap((bone) => bone.locators.map(({ name }) => name)));
  return [...playables.values()].flatMap(({ definition }) => [
    ...(definition.kind === 'controller' ? checkStates(definition) : []),
    ...effectsOf(definition).flatMap(([{ locator }, place]) => {
      if (locator === undefined || locators.has(locator)) return [];
      const message = `no model of ${id} has the locator "${locator}"${locators.hintFor(locator)}`;
      return warning('missing-locator', message, locate(place));
    }),
  ]);
}

function effectsOf(definition: Animation | Controller): (readonly [Effect, Place])[] {
  if (definition.kind === 'controller')
    return definition.states.flatMap(({ effects, place }) =>
      effects.map((effect) => [effect, place] as const),
    );
  return definition.events.flatMap((event) =>
    event.type === 'timeline' ? [] : [[event, definition.place] as const],
  );
}

export function bonesLackedByProject(entity: Entity, project: number): LackedBones {
  const bones = [...entity.playables.values()].flatMap(({ definition }) =>
    definition.kind === 'animation' ? definition.bones : [],
  );
  return lackedBones(project, { bones }, bonesOf(entity), true);
}
