// A crowd under bonebake/live. Each entity walks at its own speed, looks about, and now and then starts or stops
// doing something, so that controllers fire, states fade, and entities of one program differ in what they play.
import { openProgram } from '#dist/live.js';

/** An entity flips one of its flags about this often, in steps. */
const STEPS_BETWEEN_FLIPS = 120;

/** Flags that change what an entity does, but not its model, which has to stay the one that three.js plays. */
const flagsOf = ({ inputs }) =>
  inputs.filter(({ values, changes }) => values.join() === '0,1' && changes.join() === 'motion');

/** `counts` says how many entities each of the programs' files gets. */
export async function liveCrowd(files, counts, tick) {
  const programs = await Promise.all(files.map((bytes) => openProgram(bytes)));
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const members = programs.flatMap((program, index) => {
    const flags = flagsOf(program);
    return Array.from({ length: counts[index] }, () => {
      const entity = program.spawn();
      const speed = random() < 0.25 ? 0 : random();
      entity.set('query.is_moving', speed > 0);
      entity.set('query.ground_speed', speed * 5);
      return {
        entity,
        speed,
        phase: random() * 100,
        flag: flags[Math.floor(random() * flags.length)],
        isFlipped: false,
        flipsAt: Math.floor(random() * STEPS_BETWEEN_FLIPS),
      };
    });
  });

  let steps = 0;
  function step() {
    const time = steps * tick;
    for (const member of members) {
      const { entity, speed, phase, flag } = member;
      entity.set('query.modified_move_speed', speed);
      entity.set('query.modified_distance_moved', phase + time * speed * 20);
      entity.set('query.target_x_rotation', ((time * 7 + phase) % 40) - 20);
      entity.set('query.target_y_rotation', ((time * 20 + phase) % 90) - 45);
      if (flag && steps % STEPS_BETWEEN_FLIPS === member.flipsAt) {
        member.isFlipped = !member.isFlipped;
        entity.set(flag.name, member.isFlipped ? flag.resting === '0' : undefined);
      }
    }
    for (const program of programs) program.step(tick);
    steps++;
  }
  return { programs, step, stepsToSettle: STEPS_BETWEEN_FLIPS };
}
