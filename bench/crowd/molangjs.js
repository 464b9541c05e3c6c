// What molangjs takes for the Molang that a walking mob runs on a frame. That leaves out all else that a player
// does: clocks, keyframes, blending, render controllers and matrices.
import { FRAMES } from '../expressions/inputs.js';
import { molangJs } from '../expressions/rivals.js';
import { internals } from '../internals.js';

const { DEFAULT_LIMITS, link, VmSimulator, WALKING } = internals;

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
  const molang = [
    ...entity.preAnimation,
    ...entity.animate.map(({ weight }) => weight),
    ...program.roots.flatMap(runBy),
  ];
  return molang.flatMap((value) => value?.text ?? []);
}

/** A function that gives the milliseconds of one frame for all, where `counts` says how many each entity has. */
export function molangJsCrowd(entities, counts) {
  const inputs = [
    'query.life_time',
    'query.anim_time',
    'query.modified_distance_moved',
    'query.modified_move_speed',
  ];
  const texts = entities.map(textsRunBy);
  const players = texts.map((own) => molangJs([{ expressions: own.map((text) => ({ text, inputs })) }]));
  return {
    expressions: texts.reduce((sum, own, index) => sum + own.length * counts[index], 0),
    time: () => players.reduce((ms, player, index) => ms + (player.time() / FRAMES) * counts[index], 0),
  };
}
