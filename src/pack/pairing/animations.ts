import { remembered } from '../../util/lists.js';
import { closeness, leaders, nameEvidence, nameKeys, sharePresent } from './evidence.js';
import type { Model, Scored, Subject } from './evidence.js';
import { RELATED, SAME } from './names.js';
import { localModelFinder, Neighbours } from './neighbours.js';

/** A file of animations or controllers, or the part of one that is about one subject. */
export interface AnimationFile extends Subject {
  /** It was named as an input, or lies in a pack for the game. Without any model, it is all that was asked for. */
  readonly mayStandAlone: boolean;
  /** Those that it moves, in lower case. */
  bones(): ReadonlySet<string>;
}

export interface AnimationPairing<M, F> {
  /** Each model's files, the surest first. */
  readonly filesOf: ReadonlyMap<M, readonly F[]>;
  /** The files that no model took, each with the models that it would fit, if any. */
  readonly unpaired: ReadonlyMap<F, readonly M[]>;
  /** The pairings that rest on bones which do not tell one model from another. */
  readonly guesses: readonly { readonly file: F; readonly models: readonly M[] }[];
}

/** Scores this close are a tie. */
const MARGIN = 0.04;
/** Fewer bones than these, such as `body` and `head`, would fit any model. */
const TELLING_BONES = 3;
const SKELETON_BONES = 5;
/** A skeleton that more models have is a stock one. Each of them may still find that only one file fits it. */
const MOST_TIED = 8;

/** The share of a file's bones that a model has. Old animations often name a few that are gone. */
function fitOf(model: Model, file: AnimationFile): number {
  return file.bones().size === 0 ? 0.75 : Math.min(1, sharePresent(file.bones(), model.bones()) / 0.9);
}

function weigh(model: Model, file: AnimationFile) {
  const [name, fit] = [nameEvidence(model, file), fitOf(model, file)];
  return { name, fit, score: name + 0.8 * fit + 0.25 * closeness(model, file) };
}

/**
 * Each file first goes to the models that it suits best, by name or else by bones. A model that is left
 * without one then shares another's. `stated` holds the pairings that are known already; a model that is
 * among `closed` takes no others.
 */
export function pairAnimations<M extends Model, F extends AnimationFile>(
  models: readonly M[],
  files: readonly F[],
  stated: ReadonlyMap<M, readonly F[]>,
  closed: ReadonlySet<M>,
): AnimationPairing<M, F> {
  const pairer = new Pairer<M, F>(models, files, closed);
  for (const [model, own] of stated) for (const file of own) pairer.give(model, file, Infinity);
  const isStated = new Set([...stated.values()].flat());

  const nameless = files.filter(
    (file) => !pairer.pairByName(file, isStated.has(file)) && !isStated.has(file),
  );
  const named = new Set(pairer.taken.keys());
  for (const file of nameless) pairer.pairByBones(file, named);
  for (const model of models) if (!pairer.taken.has(model) && !closed.has(model)) pairer.share(model);

  const ranked = (own: Scored<F>[]) => [...new Set(leaders(own, Infinity).map(({ item }) => item))];
  const filesOf = new Map([...pairer.taken].map(([model, own]) => [model, ranked(own)]));
  const used = new Set([...filesOf.values()].flat());
  const unpaired = files.filter((file) => !used.has(file));
  return {
    filesOf,
    unpaired: new Map(unpaired.map((file) => [file, pairer.fitting.get(file) ?? []])),
    guesses: pairer.guesses,
  };
}

class Pairer<M extends Model, F extends AnimationFile> {
  readonly taken = new Map<M, Scored<F>[]>();
  readonly fitting = new Map<F, M[]>();
  readonly guesses: { file: F; models: M[] }[] = [];
  private readonly modelsByName: Neighbours<M>;
  private readonly localModels: (file: Subject) => readonly M[];
  private filesByName?: Neighbours<F>;
  private modelsByBone?: Neighbours<M>;
  private filesByBone?: Neighbours<F>;

  constructor(
    private readonly models: readonly M[],
    private readonly files: readonly F[],
    private readonly closed: ReadonlySet<M>,
  ) {
    this.modelsByName = new Neighbours(models, nameKeys);
    this.localModels = localModelFinder(models);
  }

  give(model: M, item: F, score: number): void {
    remembered(this.taken, model, () => []).push({ item, score: Math.min(score, Number.MAX_VALUE) });
  }

  /** Whether the names settled it. A file that has a model already goes only to its namesakes besides. */
  pairByName(file: F, hasModel: boolean): boolean {
    const related = [...this.modelsByName.near(file, nameKeys(file))].filter(
      (model) => nameEvidence(model, file) >= (hasModel ? SAME : RELATED),
    );
    // The usual case, which needs no bones.
    const isPlain = related.length === 1 && nameEvidence(related[0], file) >= SAME;
    const scored = related.flatMap((item): Scored<M>[] => {
      if (isPlain) return [{ item, score: 2 }];
      const { name, fit, score } = weigh(item, file);
      return name >= SAME || fit >= 0.5 ? [{ item, score }] : [];
    });
    const best = leaders(scored, MARGIN);
    for (const { item, score } of best) if (!this.closed.has(item)) this.give(item, file, score);
    return best.length > 0;
  }

  /** `named` are the models that have a file by name, and so are the less likely to want this one. */
  pairByBones(file: F, named: ReadonlySet<M>): void {
    this.modelsByBone ??= new Neighbours(this.models, (model) => model.bones());
    const local = this.localModels(file);
    const others = this.modelsByBone.near(file, rarest(file.bones(), this.modelsByBone));
    const scored = [...new Set([...local, ...others])].flatMap((item) => {
      const { fit, score } = weigh(item, file);
      const isLocal = local.includes(item);
      const fits = fit >= (isLocal ? 0.5 : 0.85) && !this.closed.has(item);
      return fits ? { item, score: score + (isLocal ? 0.5 : 0) } : [];
    });
    const best = leaders(scored, MARGIN).map(({ item }) => item);
    this.fitting.set(file, best);
    if (best.length === 0) return;

    const isTie = best.some((model) => model.file !== best[0].file);
    const enoughBones = local.includes(best[0]) ? Number(isTie) : isTie ? SKELETON_BONES : TELLING_BONES;
    if (file.bones().size < enoughBones || (isTie && best.length > MOST_TIED)) return;
    const takers = isTie ? best.filter((model) => !named.has(model)) : best;
    for (const model of takers) this.give(model, file, 0);
    if (isTie && takers.length > 0) this.guesses.push({ file, models: takers });
  }

  /** Finds files for a model that is no file's best, such as `vole_baby` beside `vole`. */
  share(model: M): void {
    this.filesByName ??= new Neighbours(this.files, nameKeys);
    const related = [...this.filesByName.near(model, nameKeys(model))].flatMap((item) => {
      if (nameEvidence(model, item) < RELATED || this.isInAnothersFolder(item, model)) return [];
      const { name, fit, score } = weigh(model, item);
      return (name >= SAME ? fit > 0 : fit >= 0.6) ? { item, score } : [];
    });
    for (const { item, score } of leaders(related, MARGIN)) this.give(model, item, score);
    if (related.length > 0 || model.bones().size < SKELETON_BONES) return;

    this.filesByBone ??= new Neighbours(this.files, (file) => file.bones());
    const byBones = [...this.filesByBone.near(model, rarest(model.bones(), this.filesByBone))].flatMap(
      (item) => {
        const { fit, score } = weigh(model, item);
        const movesMost = item.bones().size >= Math.max(SKELETON_BONES, model.bones().size / 2);
        return fit === 1 && movesMost && !this.isInAnothersFolder(item, model) ? { item, score } : [];
      },
    );
    const best = leaders(byBones, MARGIN);
    if (best.length !== 1) return;
    this.give(model, best[0].item, 0);
    this.guesses.push({ file: best[0].item, models: [model] });
  }

  private isInAnothersFolder(file: F, model: M): boolean {
    const local = this.localModels(file);
    return local.length > 0 && !local.includes(model);
  }
}

/** The few bones that narrow a search the most. */
function rarest(bones: ReadonlySet<string>, index: Neighbours<Subject>): string[] {
  const known = [...bones].filter((bone) => index.all(bone).length > 0);
  return known.sort((a, b) => index.all(a).length - index.all(b).length).slice(0, 6);
}
