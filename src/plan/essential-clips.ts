import type { InputMap } from '../game/inputs.js';
import { isNeverGiven, VIEWS } from '../game/values.js';
import type { PlayerNode, Program } from '../link/program.js';
import type { ClipPlan } from './clip-plan.js';
import { playedFrom } from './inputs/paths.js';

/** Gives the test of whether a clip is worth having beside the entity's others. `set` holds the user's inputs. */
export function essentialClipsOf({ entity, roots }: Program, set: InputMap): (plan: ClipPlan) => boolean {
  const isGamesOwn = entity.kind === 'entity' && entity.id.startsWith('minecraft:');
  const isUnusual = (name: string): boolean =>
    entity.kind === 'entity' && !set.has(name) && (VIEWS.test(name) || isNeverGiven(name, entity.id));
  const played = new Set(playedFrom(roots).map(({ definition }) => definition));

  return (plan) => {
    const { request, arrival } = plan.choice;
    const { subject, isWalk, scenario } = request;
    // An entity that reads nothing of a gait doesn't walk.
    if (!subject) return !isWalk || scenario!.inputs.size > 0;
    for (const [name, molang] of plan.settings.inputs) if (molang !== '0' && isUnusual(name)) return false;
    if (!subject.animation) return !arrival?.failure && sumsUpAnimations(plan);
    // The game's files still list layers that nothing plays. One with a length may be there for a command to play.
    return !isGamesOwn || played.has(subject.definition) || subject.animation.definition.length > 0;
  };
}

/** Whether a state's clip plays several of the state's animations at once. A single one has its own clip. */
export function sumsUpAnimations({ choice: { request, length } }: ClipPlan): boolean {
  const poses = ({ animation }: PlayerNode): boolean =>
    animation?.pose !== undefined && length.playing.includes(animation.definition);
  const players = playedFrom(request.subject!.states[request.state!].players).filter(poses);
  return new Set(players.map(({ definition }) => definition)).size > 1;
}
