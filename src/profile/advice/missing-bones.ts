import type { Animation, BoneAnimation } from '../../pack/model.js';
import { locate } from '../../pack/place.js';
import { sum } from '../../util/lists.js';
import { channelOps, channelsOf, expressionsOf } from '../channels.js';
import { plural } from '../wording.js';
import { keepLength, operationsOf, timesPosed, type Evidence, type Proposal } from './proposal.js';

const MOST_NAMED = 4;

/** Channels for bones that none of the entity's geometries has. */
export function missingBones(evidence: Evidence): Proposal[] {
  // The bones may well be in the geometry that was not found.
  if (evidence.entity.diagnostics.some(({ code }) => code === 'missing-geometry')) return [];
  return evidence.animations.flatMap((animation) => propose(animation, evidence) ?? []);
}

function propose(
  animation: Animation,
  { isMissing, templateOf, expressions }: Evidence,
): Proposal | undefined {
  const molangOf = (some: readonly BoneAnimation[]) =>
    channelsOf(some).flatMap(({ channel }) => expressionsOf(channel));
  // Something else may read what such a channel assigns.
  const bones = animation.bones.filter(
    (bone) => isMissing(bone.name) && !molangOf([bone]).some((each) => templateOf(each).parsed.hasEffects),
  );
  if (bones.length === 0) return undefined;

  const removed = molangOf(bones);
  for (const expression of removed) expressions.delete(expression);
  const keyframeOps = sum(channelsOf(bones), channelOps);
  const names = bones.slice(0, MOST_NAMED).map(({ name }) => name);
  if (bones.length > MOST_NAMED) names.push('...');
  const them = bones.length > 1 ? 'them' : 'it';
  return {
    kind: 'missing-bone',
    place: bones[0].place,
    definitions: [animation],
    suitsOnlyThisEntity: true,
    spellOut: () => ({
      message:
        `${animation.id} moves ${plural(bones.length, 'bone')} that the model lacks (${names.join(', ')}). ` +
        `Delete ${them}, unless a name is misspelt or the game itself adds the bone.`,
      edits: [
        ...bones.map(({ place }) => ({ action: 'delete' as const, ...locate(place) })),
        ...keepLength(animation, channelsOf(bones)),
      ],
    }),
    savingIn: (counts) => operationsOf(removed, counts) + keyframeOps * timesPosed(animation, counts),
  };
}
