import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { groupBy } from '../../util/lists.js';
import { pairAnimations, type AnimationFile } from './animations.js';
import type { Model, Subject } from './evidence.js';
import type { Link } from './links.js';
import { resolveStated, type Candidates, type Pairings } from './stated.js';
import { pairTextures, type Image } from './textures.js';

export interface Paired<M, F, I> {
  /** The surest first. */
  readonly filesOf: ReadonlyMap<M, readonly F[]>;
  readonly imageOf: ReadonlyMap<M, I>;
  /** The animation files that no model took. */
  readonly unpaired: readonly F[];
}

const MOST_NAMED = 3;

/** Decides which animation files and which image belong to each model, and warns of what stays open. */
export function pair<M extends Model, F extends AnimationFile, I extends Image>(
  candidates: Candidates<M, F, I>,
  known: { readonly links: readonly Link[]; readonly pairings?: Pairings },
  diagnostics: Diagnostic[],
): Paired<M, F, I> {
  const { models, animationFiles, images } = candidates;
  const stated = resolveStated(candidates, known.links, known.pairings ?? {}, diagnostics);
  const toSettle = adviser(models);
  const warn = (code: string, { file }: Subject, message: string) =>
    diagnostics.push(warning(code, message, { file }));

  const { filesOf, unpaired, guesses } = pairAnimations(
    models,
    animationFiles,
    stated.animations,
    stated.closed,
  );
  for (const [file, fitting] of unpaired) {
    if (models.length === 0 && file.mayStandAlone) continue;
    const cause =
      fitting.length > 0
        ? `its bones alone cannot tie it to ${listed(fitting, 'or')}`
        : 'no model has its name or its bones';
    const advice = toSettle(fitting.at(0), `"animations": ["${tail(file)}"]`);
    warn('unpaired-animation', file, `${cause}, so it is baked alone; ${advice}`);
  }
  for (const { file, models: takers } of guesses) {
    const advice = toSettle(takers[0], `"animations": ["${tail(file)}"]`);
    warn(
      'uncertain-pairing',
      takers[0],
      `${tail(file)} is played on ${listed(takers, 'and')} only because its bones fit; ${advice}`,
    );
  }

  const choices = pairTextures(models, images, stated.linkedImages);
  const imageOf = new Map<M, I>();
  for (const model of models) {
    const choice = choices.get(model);
    const image = stated.textures.get(model) ?? choice?.image;
    if (image) imageOf.set(model, image);
    if (stated.textures.has(model)) continue;
    const advice = toSettle(model, `"texture": "${choice ? tail(choice.image) : '<image>'}"`);
    if (!choice) {
      if (model.hasSurface())
        warn('unpaired-model', model, `no image fits this model, so it has no texture; ${advice}`);
    } else if (choice.rivals.length > 0) {
      const tie = `${listed([choice.image, ...choice.rivals], 'and')} fit equally well`;
      warn('uncertain-texture', model, `${tie}, and the first is its texture; ${advice}`);
    } else if (choice.isGuess) {
      warn(
        'uncertain-texture',
        model,
        `${tail(choice.image)} is its texture for want of one with its name; ${advice}`,
      );
    }
  }
  return { filesOf, imageOf, unpaired: [...unpaired.keys()] };
}

/** Words the entry to write. Its key is as much of the model's path as tells it from all others. */
function adviser(models: readonly Subject[]): (model: Subject | undefined, entry: string) => string {
  const endsOf = (file: string) =>
    file.split(/[\\/]/).map((_, index, parts) => parts.slice(-2 - index).join('/'));
  let sharing: Map<string, string[]> | undefined;
  const keyOf = ({ file }: Subject) => {
    sharing ??= groupBy(
      [...new Set(models.map((model) => model.file))].flatMap((each) => [...new Set(endsOf(each))]),
      (end) => end,
    );
    return endsOf(file).find((end) => sharing?.get(end)?.length === 1) ?? file;
  };
  return (model, entry) =>
    `to settle it, put "pairings": { "${model ? keyOf(model) : '<model file>'}": { ${entry} } } in the config file`;
}

/** A file's name with its folder's, which mostly tells it from its namesakes. */
const tail = ({ file }: Subject): string => file.split(/[\\/]/).slice(-2).join('/');

function listed(items: readonly Subject[], conjunction: string): string {
  const names = [...new Set(items.map(tail))];
  if (names.length > MOST_NAMED) names.push(`${names.splice(MOST_NAMED - 1).length} others`);
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} ${conjunction} ${names.at(-1)}` : names[0];
}
