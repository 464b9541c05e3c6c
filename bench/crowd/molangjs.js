// What molangjs takes for the Molang that a walking mob runs on a frame. That leaves out all else that a player
// does: clocks, keyframes, blending, render controllers and matrices.
import { molang, molangJsValues, spelledOut } from '../expressions/rivals.js';
import { internals } from '../internals.js';
import { timed } from '../timing.js';

const { DEFAULT_LIMITS, link, VmSimulator, WALKING } = internals;
const FRAMES = 32;

/** The scripts, and the conditions, weights, clocks and channels of what plays after a second. */
function textsRunBy(entity) {
  const program = link(entity, { limits: DEFAULT_LIMITS, pinned: new Set() });
  const settings = { inputs: new Map(Object.entries(WALKING)), step: 1 / 30, seed: 0, warmupFrames: 0 };
  const dryRun = new VmSimulator(program).dryRun(settings);
  dryRun.advance(30);

  const runBy = (player) => {
    if (!dryRun.isPlaying(player)) return [];
    if (player.animation) {
      const { bones, timeUpdate, blendWeight } = player.definition;
      const channels = bones.flatMap(({ position, rotation, scale }) => [position, rotation, scale]);
      const values = channels.flatMap(
        (channel) => channel?.value ?? channel?.terms?.map(({ value }) => value),
      );
      // The VM too runs a text once for an animation.
      return [timeUpdate, blendWeight, ...new Map(values.map((value) => [value?.text, value])).values()];
    }
    const { definition, players } = dryRun.currentState(player);
    const conditions = definition.transitions.map(({ condition }) => condition);
    return [...conditions, ...definition.entries.map(({ weight }) => weight), ...players.flatMap(runBy)];
  };
  const sources = [
    ...entity.preAnimation,
    ...entity.animate.map(({ weight }) => weight),
    ...program.roots.flatMap(runBy),
  ];
  return sources.filter((source) => source?.text).map(spelledOut);
}

function playFrame(expressions, frame) {
  molangJsValues['query.life_time'] = molangJsValues['query.anim_time'] = frame / 60;
  molangJsValues['query.modified_distance_moved'] = frame / 7.5;
  molangJsValues['query.modified_move_speed'] = 0.4;
  for (const { text, assigns } of expressions) {
    molang.parse(text);
    if (!assigns) continue;
    // It copies all its variables on each call, so they are moved to where its handler finds them.
    Object.assign(molangJsValues, molang.variables);
    molang.resetVariables();
  }
}

/** Milliseconds for one frame, once the texts are parsed. The second pass brings back what the first pushed out of its cache. */
function timeFrame(expressions) {
  playFrame([...expressions, ...expressions], 0);
  const ms = timed(() => {
    for (let frame = 0; frame < FRAMES; frame++) playFrame(expressions, frame);
  });
  return ms / FRAMES;
}

/** `counts` says how many of each entity there are. One of each is timed, which keeps its work in the CPU's caches. */
export function molangJsCrowd(entities, counts) {
  const mobs = entities.map((entity) =>
    textsRunBy(entity).map((text) => ({ text, assigns: /[^=!<>]=[^=]/.test(text) })),
  );
  const total = (measure) =>
    mobs.reduce((sum, expressions, index) => sum + measure(expressions) * counts[index], 0);
  return { expressions: total(({ length }) => length), time: () => total(timeFrame) };
}
