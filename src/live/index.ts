// `bonebake/live`: no compiler, no dependencies and no Node API, so it runs wherever a game does.
export type * from './api.js';
