import path from 'node:path';
import { check } from '../../src/check/check.js';
import { mobFiles, writePack } from '../support/index.js';

export const ENTITY = 'entity/mob.entity.json';
export const ANIMATIONS = 'animations/mob.animation.json';
export const CONTROLLERS = 'animation_controllers/mob.json';
export const MODEL = 'models/entity/mob.geo.json';

/** Checks a folder, and gives its diagnostics with file names from that folder and with their source lines. */
export async function checkFolder(folder, options = {}) {
  const { result, sourceLine } = await check({ inputs: [folder], config: false, jobs: 1, ...options });
  return result.diagnostics.map((diagnostic) => ({
    ...diagnostic,
    file: diagnostic.file && path.relative(folder, diagnostic.file).replaceAll(path.sep, '/'),
    /** The line from the caret on. */
    pointsAt: sourceLine(diagnostic)?.slice(diagnostic.column - 1),
  }));
}

/** Checks one entity, `test:mob`. `change` may edit or add to its files. */
export function checkMob(mob = {}, change = () => {}, options = {}) {
  const files = structuredClone(mobFiles('mob', mob));
  change(files);
  return checkFolder(writePack(files), options);
}

/** The options of a mob whose one animation turns its head by this. */
export const turning = (molang, rest = {}) => ({
  animations: { nod: { loop: true, bones: { head: { rotation: [molang, 0, 0] } }, ...rest } },
});

export const withStates = (states) => ({ controllers: { main: { states } } });
export const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
export const descriptionOf = (files) => files[ENTITY]['minecraft:client_entity'].description;
export const bonesOf = (files) => files[MODEL]['minecraft:geometry'][0].bones;

export function renderControllers(controllers) {
  return { format_version: '1.8.0', render_controllers: controllers };
}
