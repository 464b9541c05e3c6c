// `bonebake/live`: no compiler, no dependencies and no Node API, so it runs wherever a game does.
export type * from './api.js';
export { openProgram } from './open-program.js';
export { ProgramError } from './program-error.js';
