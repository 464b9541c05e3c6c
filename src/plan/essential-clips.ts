import { VIEWS } from '../game/values.js';
import type { PlayerNode } from '../link/program.js';
import type { Entity } from '../pack/model.js';
import type { ClipPlan } from './clip-plan.js';
import type { InputMap } from '../game/inputs.js';

/** Whether a clip shows something of its own, on the entity as others see it. `set` holds the user's inputs. */
export function isEssential({ choice, settings }: ClipPlan, entity: Entity, set: InputMap): boolean {
  const { subject, state, isWalk, scenario } = choice.request;
  // An entity that reads nothing of a gait doesn't walk.
  if (!subject) return !isWalk || scenario!.inputs.size > 0;
  const isView = (name: string): boolean =>
    VIEWS.test(name) && !set.has(name) && settings.inputs.get(name) !== '0';
  if (entity.kind === 'entity' && [...settings.inputs.keys()].some(isView)) return false;
  return state === undefined || (!choice.arrival?.failure && subject.states[state].players.some(movesBones));
}

function movesBones({ animation, states }: PlayerNode): boolean {
  return animation?.pose !== undefined || states.some(({ players }) => players.some(movesBones));
}
