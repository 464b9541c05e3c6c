/** A little over four seconds at 30 frames a second. */
export const FRAMES = 128;

const columns = new Map();

/** An input's value on each frame. Clocks run, and every other input sways, so that nothing can be hoisted. */
export function columnOf(name) {
  const phase = columns.size;
  const at = (time) => (/_time$|distance/.test(name) ? time : 0.6 + 0.4 * Math.sin(time * 2 + phase));
  if (!columns.has(name))
    columns.set(
      name,
      Float32Array.from({ length: FRAMES }, (_, frame) => at((frame + 0.37) / 30)),
    );
  return columns.get(name);
}

/** The names that an animation's expressions read. */
export const inputsOf = ({ expressions }) => [...new Set(expressions.flatMap(({ inputs }) => inputs))];
