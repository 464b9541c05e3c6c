import { diagnose, EntityBaker, type Outcome } from '../batch/entity-baker.js';
import type { GivenInput } from '../config/given-inputs.js';
import { idMatcher } from '../config/globs.js';
import type { Recipe } from '../config/settings.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { readDescription, type Resolver } from '../pack/definitions/entity.js';
import { warnOfMisspeltKeys } from '../pack/definitions/misspelt-keys.js';
import { Normalizer } from '../pack/definitions/normalize.js';
import { Reader } from '../pack/definitions/reader.js';
import { PackLoader, type Catalog } from '../pack/index.js';
import { asObject } from '../pack/json/parse.js';
import type { Controller, Entity } from '../pack/model.js';
import { childPlace } from '../pack/place.js';
import type { Job } from '../select/selection.js';
import type { Usage } from '../select/unused-options.js';
import { remembered } from '../util/lists.js';
import { bonesOf, lackedBones, type LackedBones } from './bones.js';
import { Findings } from './findings.js';
import { bonesLackedByProject, checkProject } from './project.js';
import { checkOwnNames, checkShortNames, hintAtIds } from './references.js';
import { Reviewer } from './reviewer.js';
import { checkStates } from './states.js';
import { checkVariables } from './variables.js';

/** What every thread needs to know. Plain data. */
export interface CheckOrder {
  readonly catalog: Catalog;
  readonly recipe: Recipe;
  readonly givenInputs: readonly Pick<GivenInput, 'name' | 'entities'>[];
}

export interface CheckTask {
  /** The entity to bake and to check, if any. */
  readonly job?: Job;
  readonly weight: number;
  /** Each with all its definitions, to be checked apart from those. */
  readonly files: readonly (readonly [file: number, definitions: readonly number[]])[];
  /** Those that it reports on. */
  readonly definitions: readonly number[];
}

export interface CheckOutcome {
  readonly findings: Findings;
  readonly lackedBones: LackedBones[];
  status?: Outcome['status'];
  usage?: Usage;
}

export const emptyOutcome = (): CheckOutcome => ({ findings: new Findings(), lackedBones: [] });

/** These point into a definition that may be sound for the other entities that use it. */
const OF_ONE_ENTITY = new Set(['unset-variable', 'controller-cycle']);

const NO_REFERENCES: Resolver = {
  playable: () => undefined,
  geometry: () => undefined,
  renderController: () => undefined,
};

/** Loads an entity once for both its bake and its check. */
class RememberingLoader extends PackLoader {
  /** Replaced, never cleared: a long-lived map that is cleared keeps its values from the quick collector. */
  loaded = new Map<number, Entity>();

  override load(index: number): Entity {
    return remembered(this.loaded, index, () => super.load(index));
  }
}

/** Does one thread's share of a check. */
export class Checker {
  private readonly reviewer: Reviewer;
  private readonly loader: RememberingLoader;
  private readonly baker: EntityBaker;
  private readonly normalizer: Normalizer;
  private setByAttachables?: readonly string[];

  constructor(private readonly order: CheckOrder) {
    this.reviewer = new Reviewer(order.catalog);
    this.loader = new RememberingLoader(order.catalog, { library: this.reviewer.library });
    this.baker = new EntityBaker(order, this.loader);
    this.normalizer = new Normalizer(this.reviewer.library);
  }

  /** It never throws. */
  async run(task: CheckTask): Promise<CheckOutcome> {
    const { job, files, definitions } = task;
    const outcome = emptyOutcome();
    const { findings } = outcome;
    try {
      if (job) await this.checkEntity(job, definitions, outcome);
      this.checkFiles(task, findings);
    } catch (thrown) {
      // The bake has said why it failed, and the check fails likewise.
      const id = job?.id ?? this.order.catalog.files[files[0][0]].name;
      if (outcome.status !== 'failed') findings.adopt([diagnose(thrown, { id }, 'checking it')]);
    }
    this.loader.loaded = new Map();
    this.reviewer.forget();
    return outcome;
  }

  /** All of a task that concerns no one entity. */
  checkFiles({ job, files, definitions }: CheckTask, findings: Findings): void {
    for (const definition of definitions) this.checkDefinition(definition, job !== undefined, findings);
    for (const [file, own] of files) {
      if (!own.some((each) => this.kindOf(each) === 'project')) findings.add(this.reviewer.file(file, own));
    }
  }

  private kindOf(definition: number) {
    return this.order.catalog.definitions[definition].kind;
  }

  private async checkEntity(job: Job, reported: readonly number[], outcome: CheckOutcome): Promise<void> {
    const { reviewer, order } = this;
    const { findings } = outcome;
    const { definition, uses, loose } = order.catalog.entities[job.index];
    await this.tryBake(job, outcome);
    const entity = this.loader.load(job.index);
    // It has no selected clip, so the bake has passed over it.
    if (outcome.status === 'skipped') findings.adopt(entity.diagnostics);

    if (this.kindOf(definition) === 'project') {
      findings.add(checkProject(entity));
      outcome.lackedBones.push(bonesLackedByProject(entity, definition));
      return;
    }

    const used = uses.map((each) => reviewer.definition(each));
    hintAtIds(reviewer, reviewer.definition(definition), findings);
    if (!loose) checkShortNames(entity, reviewer.definition(definition), used, findings);
    const given = order.givenInputs.filter(({ entities }) => idMatcher(entities)(job.id));
    const setElsewhere = () => [...this.variablesOfAttachables(), ...given.map(({ name }) => name)];
    checkVariables(entity, used, { setElsewhere, compiled: outcome.usage?.inputsRead ?? [] }, findings);
    outcome.lackedBones.push(...this.bonesLackedBy(entity, uses, new Set(reported)));
  }

  private async tryBake(job: Job, outcome: CheckOutcome): Promise<void> {
    const trial = await this.baker.bake(job);
    outcome.status = trial.status;
    if (trial.status === 'failed') outcome.findings.adopt(trial.diagnostics);
    if (trial.status !== 'baked') return;
    const { id, inputsRead, matchedGlobs, diagnostics } = trial.record;
    outcome.usage = { id, inputsRead, matchedGlobs };
    outcome.findings.adopt(
      diagnostics.map((each) => (OF_ONE_ENTITY.has(each.code) ? { ...each, entity: id } : each)),
    );
  }

  private bonesLackedBy(
    entity: Entity,
    uses: readonly number[],
    reported: ReadonlySet<number>,
  ): LackedBones[] {
    const { library, catalog } = this.reviewer;
    const present = bonesOf(entity);
    const byId = new Map([...entity.playables.values()].map(({ definition }) => [definition.id, definition]));
    return uses.flatMap((definition) => {
      const { kind, id } = catalog.definitions[definition];
      const animation = byId.get(id);
      if (kind !== 'animation' || animation?.kind !== 'animation') return [];
      // What a base defines, its own entities may play too.
      if (library.candidates(kind, id).some((each) => library.packOf(each).isBase)) return [];
      const isSame = animation.place.file.name === library.fileOf(definition).name;
      return isSame ? lackedBones(definition, animation, present, reported.has(definition)) : [];
    });
  }

  private variablesOfAttachables(): readonly string[] {
    return (this.setByAttachables ??= this.order.catalog.definitions.flatMap(({ kind }, definition) =>
      kind === 'attachable' ? [...this.reviewer.definition(definition).assignedOnHolder] : [],
    ));
  }

  /** The reader's faults of a used one have come with its entity. */
  private checkDefinition(definition: number, isUsed: boolean, findings: Findings): void {
    const kind = this.kindOf(definition);
    if (kind === 'behavior' || kind === 'project') return;
    if (!isUsed) findings.adopt(this.readerFaults(definition));
    const controller = kind === 'controller' && this.normalizer.get(definition).value;
    if (controller) findings.add(checkStates(controller as Controller));
    const review = this.reviewer.definition(definition);
    findings.add(review.diagnostics);
    findings.add(this.reviewer.repeatedKeys(definition));
    checkOwnNames(review, findings);
  }

  private readerFaults(definition: number): readonly Diagnostic[] {
    const { library, catalog } = this.reviewer;
    const { kind, id } = catalog.definitions[definition];
    if (kind !== 'entity' && kind !== 'attachable') return this.normalizer.get(definition).diagnostics;
    // An entity that another definition replaces is loaded only beside other packs, so its references are not judged.
    const [reader, json, place] = [new Reader(), library.json(definition), library.place(definition)];
    warnOfMisspeltKeys(reader, kind, json, place);
    readDescription(reader, id, asObject(json.description), childPlace(place, 'description'), NO_REFERENCES);
    return reader.diagnostics.filter(({ entity }) => entity === undefined);
  }
}
