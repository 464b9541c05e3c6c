import { entitiesOf, internals } from '../internals.js';
import { toJavaScript } from './javascript.js';

const { DEFAULT_LIMITS, NEWEST_RULES, parse } = internals;

function molangOf(channel) {
  if (channel?.form === 'keys') return channel.keys.flatMap(({ pre, post }) => [...pre, ...post]);
  return channel?.form === 'terms' ? channel.terms.map(({ value }) => value) : (channel?.value ?? []);
}

/** A text counts once in an animation, so that our sharing of equal ones gains us nothing. */
function textsOf({ bones }) {
  const molang = bones.flatMap(({ position, rotation, scale }) =>
    [position, rotation, scale].flatMap(molangOf),
  );
  return new Set(molang.flatMap((value) => value.text ?? []));
}

/** Each animation's channel expressions that are plain arithmetic on inputs, and a count of the others. */
export function animationsOf(pack) {
  const animations = new Map();
  let unsupported = 0;
  for (const entity of entitiesOf(pack)) {
    for (const { definition } of entity.playables.values()) {
      if (definition.kind !== 'animation' || animations.has(definition.id)) continue;
      const expressions = [...textsOf(definition)].flatMap((text) => {
        const { root, problems } = parse(text, NEWEST_RULES, DEFAULT_LIMITS.molangDepth);
        const translated = problems.length === 0 && toJavaScript(root);
        if (!translated) unsupported++;
        return translated ? { text, root, ...translated } : [];
      });
      animations.set(definition.id, { id: definition.id, expressions });
    }
  }
  return {
    animations: [...animations.values()].filter(({ expressions }) => expressions.length > 0),
    unsupported,
  };
}
