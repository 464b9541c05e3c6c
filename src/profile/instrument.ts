import type { Limits } from '../diagnostics/limits.js';
import { emptyBone } from '../link/actors.js';
import { parseCached } from '../molang/parse-cache.js';
import { rulesOf } from '../molang/rules.js';
import { childrenOf, type Node } from '../molang/syntax.js';
import type { Animation, Entity, Expression, Place, Playable } from '../pack/model.js';
import { childPlace } from '../pack/place.js';
import { channelsOf, expressionsOf } from './channels.js';

const PROBE_KEY = '#probe';
const MISSING_BONES = '#missing';

export function playablesOf({ playables, legacyControllers }: Entity): Playable[] {
  return [...legacyControllers, ...playables.values()];
}

export function animationsOf(entity: Entity): Animation[] {
  const definitions = playablesOf(entity).map(({ definition }) => definition);
  return [...new Set(definitions.filter((definition) => definition.kind === 'animation'))];
}

/** Not so for a model that was paired with its animations by name. */
export function hasEntityFile({ place }: Entity): boolean {
  return /^minecraft:(client_entity|attachable)$/i.test(`${place.key}`);
}

/** Tests whether a bone is in none of the entity's geometries. With no geometry at all, none is missing. */
export function missingBoneTest({ geometries }: Entity): (name: string) => boolean {
  const known = new Set<string>();
  for (const { bones } of geometries.values()) for (const { name } of bones) known.add(name.toLowerCase());
  return (name) => geometries.size > 0 && !known.has(name.toLowerCase());
}

/** Whether nothing but the passing of time drives the animation, round and round. */
export function isPlainLoop({ loop, timeUpdate, blendWeight, startDelay, loopDelay }: Animation): boolean {
  return loop === true && [timeUpdate, blendWeight, startDelay, loopDelay].every((own) => own === undefined);
}

/** Whether `this` may decide how much Molang runs. Only then do the counts depend on the pose. */
export function branchesOnPose(entity: Entity, { molangDepth }: Limits): boolean {
  const readsPose = (node: Node): boolean => node.kind === 'this' || childrenOf(node).some(readsPose);
  const branches = (node: Node): boolean => {
    const isLogic = node.kind === 'binary' && (node.operator === '&&' || node.operator === '||');
    const children = childrenOf(node);
    return ((isLogic || node.kind === 'conditional') && readsPose(children[0])) || children.some(branches);
  };
  const decides = ({ text, place }: Expression): boolean => {
    const { root, hasEffects } = parseCached(text, rulesOf(place.file), molangDepth);
    return hasEffects || branches(root);
  };
  return animationsOf(entity).some(({ bones }) =>
    channelsOf(bones).some(({ channel }) =>
      expressionsOf(channel).some((each) => /this/i.test(each.text) && decides(each)),
    ),
  );
}

/** If this is the place of a probe, that of its animation. */
export function probed({ key, parent }: Place): Place | undefined {
  return key === PROBE_KEY ? parent : undefined;
}

/**
 * The entity as it is counted. A bake skips the channels of missing bones, so here those bones exist. And each
 * plain loop gets a probe: the game's default clock, spelled out and free of charge. It tells how often the clock
 * steps, and it rounds as it will once advice has moved terms there, so that the same keys are in use.
 */
export function instrument(entity: Entity): Entity {
  const animations = animationsOf(entity);
  const copies = new Map<Playable['definition'], Animation>();
  for (const animation of animations.filter(isPlainLoop)) {
    const probe = { text: 'q.anim_time + q.delta_time', place: childPlace(animation.place, PROBE_KEY) };
    copies.set(animation, { ...animation, timeUpdate: probe });
  }
  const withProbe = ({ name, definition }: Playable) => ({
    name,
    definition: copies.get(definition) ?? definition,
  });

  const named = new Set<string>();
  for (const { bones } of animations) for (const { name } of bones) named.add(name);
  const bones = [...named].filter(missingBoneTest(entity)).map(emptyBone);
  const geometries = new Map(entity.geometries);
  if (bones.length > 0) geometries.set(MISSING_BONES, { id: MISSING_BONES, place: entity.place, bones });
  return {
    ...entity,
    geometries,
    playables: new Map([...entity.playables].map(([key, playable]) => [key, withProbe(playable)])),
    legacyControllers: entity.legacyControllers.map(withProbe),
  };
}
