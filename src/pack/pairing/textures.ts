import { groupBy, remembered } from '../../util/lists.js';
import { closeness, leaders, nameEvidence, nameKeys, sharePresent } from './evidence.js';
import type { Model, Scored, Size, Subject } from './evidence.js';
import { FORM, RELATED, SAME, wordSet } from './names.js';
import { localModelFinder, Neighbours } from './neighbours.js';

export interface Image extends Subject {
  readonly size: Size | undefined;
  /** An `.mcmeta` file lies beside it, so it may be a strip of frames. */
  readonly isAnimated: boolean;
  /** It was itself given as an input. */
  readonly isGiven: boolean;
}

export interface TextureChoice<I> {
  readonly image: I;
  /** Those that fit just as well. */
  readonly rivals: readonly I[];
  /** Little but its size speaks for it. */
  readonly isGuess?: boolean;
}

/** Words for an image that is drawn over a skin, or that is a picture of the model. */
const NOT_A_SKIN =
  wordSet(`e n s glow glowing glowmask emissive emission emit eye eyes mer mers specular heightmap
  pbr overlay layer mask outline icon slot hud egg inv inventory preview thumbnail portrait logo avatar`);
const PICTURE_FOLDERS =
  wordSet(`gui ui icon slot hud particle font painting mob_effect effect avatar pbr overlay
  screen doc screenshot environment colormap`);
/** These hold icons and tiles, and also the skins of items and blocks. */
const MIXED_FOLDERS = wordSet('item block');
/** Words for the coat that a creature has when nothing is special about it. */
const PLAIN_COAT = wordSet('default base normal regular common plain main idle adult male 0 1 00 01');

/** The least score that pairs: an image of the model's name passes it with any size, unless it is an icon. */
const ENOUGH = 0.5;
/** Below this likeness, no whole word of one name is the other name. */
const SURE = 0.55;
const MARGIN = 0.015;

function sizeEvidence({ textureSize }: Model, { size, isAnimated }: Image): number {
  if (!textureSize || !size) return 0;
  const [across, down] = [size[0] / textureSize[0], size[1] / textureSize[1]];
  const isStrip = down > across && Number.isInteger(down / across);
  if (across !== down && !(isStrip && isAnimated)) return isStrip && across === 1 ? -0.1 : -0.5;
  // A skin is often painted finer than its model's grid. A coarser image is mostly an icon.
  return across === 1 ? 0.5 : across > 1 ? 0.3 : -0.3;
}

/** What the words and folders that an image has beyond the model's say of it. */
function roleEvidence(model: Model, image: Image): number {
  const words = image.name?.words.filter((word) => !model.name?.words.includes(word)) ?? [];
  const extra = image.name?.key === model.name?.key ? [] : words;
  const folders = image.folders.filter((folder) => !model.folders.includes(folder));
  if (extra.some((word) => NOT_A_SKIN.has(word)) || folders.some((each) => PICTURE_FOLDERS.has(each)))
    return -1;
  const coat = extra.length > 0 && extra.every((word) => PLAIN_COAT.has(word)) ? 0.06 : -0.02 * extra.length;
  const isAtHome = model.name !== undefined && image.folderName?.key === model.name.key;
  return coat + (isAtHome ? 0.03 : 0) - (folders.some((folder) => MIXED_FOLDERS.has(folder)) ? 0.4 : 0);
}

/** Rounded, since `toad_white` is no likelier than `toad_yellow` for being shorter. */
function nameScore(model: Model, image: Image): number {
  const name = nameEvidence(model, image);
  const isLonger = (image.name?.key.length ?? 0) > (model.name?.key.length ?? 0);
  return isLonger && name < SAME ? Math.floor(name * 10 + 1e-9) / 10 : name;
}

const otherEvidence = (model: Model, image: Image): number =>
  sizeEvidence(model, image) + roleEvidence(model, image) + 0.2 * closeness(model, image);

/**
 * Chooses each model's skin: by name, size and folder; else among the images that lie with it; else as the only
 * spare one of its size. `stated` holds the images that the mod's own files name for a model.
 */
export function pairTextures<M extends Model, I extends Image>(
  models: readonly M[],
  images: readonly I[],
  stated: ReadonlyMap<M, readonly I[]>,
): Map<M, TextureChoice<I>> {
  const byName = new Neighbours(images, nameKeys);
  const candidates = models.map((model) =>
    [...byName.near(model, nameKeys(model))].flatMap((item) => {
      const name = nameScore(model, item);
      return name >= 0.2 ? { item, name, claim: name + 0.2 * closeness(model, item) } : [];
    }),
  );
  // The best claim that any model has to an image. `fox_baby.png` is no coat of the fox if there is a `fox_baby`.
  const claims = new Map<I, { claim: number; owner: M }>();
  models.forEach((owner, index) => {
    for (const { item, name, claim } of candidates[index])
      if (name >= RELATED && claim > (claims.get(item)?.claim ?? 0)) claims.set(item, { claim, owner });
  });

  const choices = new Map<M, TextureChoice<I>>();
  const given = images.filter(({ isGiven }) => isGiven);
  models.forEach((model, index) => {
    const scored = candidates[index].flatMap(({ item, name, claim }) => {
      const best = claims.get(item);
      const isAnothers = best !== undefined && claim < best.claim - MARGIN;
      if (isAnothers && !mayBorrow(model, item, name, best.owner)) return [];
      if (name < RELATED && sizeEvidence(model, item) <= 0) return [];
      const score = name + otherEvidence(model, item) - (isAnothers ? 0.25 : 0);
      return score >= ENOUGH ? { item, score, isGuess: name < SURE || (isAnothers && name < FORM) } : [];
    });
    const namedGiven = candidates[index].filter(({ item, name }) => item.isGiven && name >= SAME);
    const known =
      namedGiven.at(-1)?.item ??
      (models.length === 1 ? given.at(-1) : undefined) ??
      stated.get(model)?.find((image) => roleEvidence(model, image) > -1);
    const choice = known ? { image: known, rivals: [] } : choose(scored);
    if (choice) choices.set(model, choice);
  });

  const used = new Set([...choices.values()].map(({ image }) => image));
  const spare = images.filter((image) => !claims.has(image) && !used.has(image));
  pairWithMainModel(models, choices);
  pairLocally(models, spare, choices);
  pairBySize(models, spare, choices);
  return choices;
}

/** `vole_old` may wear `vole.png` if it is built like `vole`. A `rocket_launcher` is not built like a `rocket`. */
function mayBorrow(model: Model, image: Image, name: number, owner: Model): boolean {
  if (name >= FORM) return true;
  const isOwnName = model.name && image.name && model.name.key.includes(image.name.key);
  return isOwnName === true && name >= RELATED && sharePresent(owner.bones(), model.bones()) >= 0.6;
}

function choose<I extends Image>(
  scored: readonly (Scored<I> & { isGuess?: boolean })[],
): TextureChoice<I> | undefined {
  const best = leaders(scored, MARGIN);
  const [image, ...others] = best.map(({ item }) => item);
  // One skin in two file formats is no tie.
  const stem = ({ file }: Image) => file.replace(/\.\w+$/, '');
  return (
    image && {
      image,
      rivals: others.filter((other) => stem(other) !== stem(image)),
      isGuess: best[0].isGuess,
    }
  );
}

/** In a folder that is named after one model, the others are parts of it, such as the arm of a player's model. */
function pairWithMainModel<M extends Model, I>(
  models: readonly M[],
  choices: Map<M, TextureChoice<I>>,
): void {
  const keyOf = ({ place, textureSize }: Model) => `${place} ${textureSize}`;
  const isMain = (model: M) => choices.has(model) && model.name?.key === model.folderName?.key;
  const mains = new Map(models.filter(isMain).map((model) => [keyOf(model), model]));
  for (const model of models) {
    const main = choices.has(model) ? undefined : mains.get(keyOf(model));
    if (!main) continue;
    const isPart = model.bones().size < main.bones().size && sharePresent(model.bones(), main.bones()) >= 0.6;
    choices.set(model, { image: choices.get(main)!.image, rivals: [], isGuess: !isPart });
  }
}

function pairLocally<M extends Model, I extends Image>(
  models: readonly M[],
  spare: readonly I[],
  choices: Map<M, TextureChoice<I>>,
): void {
  const localModels = localModelFinder(models);
  const scored = new Map<M, Scored<I>[]>();
  for (const item of spare) {
    for (const model of localModels(item).filter((each) => !choices.has(each))) {
      const score = otherEvidence(model, item) + (model.place === item.place ? 0.4 : 0.15);
      if (score >= ENOUGH) remembered(scored, model, () => []).push({ item, score });
    }
  }
  for (const [model, own] of scored) choices.set(model, choose(own)!);
}

function pairBySize<M extends Model, I extends Image>(
  models: readonly M[],
  spare: readonly I[],
  choices: Map<M, TextureChoice<I>>,
): void {
  const used = new Set([...choices.values()].flatMap(({ image, rivals }) => [image, ...rivals]));
  const imagesBySize = groupBy(spare, ({ size }) => `${size}`);
  const bare = models.filter((model) => model.textureSize && !choices.has(model));
  for (const [size, [model, ...others]] of groupBy(bare, ({ textureSize }) => `${textureSize}`)) {
    if (others.length > 0) continue;
    const skins = imagesBySize
      .get(size)
      ?.filter((each) => !used.has(each) && roleEvidence(model, each) > -0.3);
    if (skins?.length === 1) choices.set(model, { image: skins[0], rivals: [], isGuess: true });
  }
}
