import { gatherInputs } from '../batch/run.js';
import { idMatcher } from '../config/globs.js';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { UsageError, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { attempt } from '../pack/files/tree.js';
import {
  inputDefinitions,
  inputFiles,
  missingBaseHint,
  PackLoader,
  type InputDefinition,
} from '../pack/index.js';
import { hasErrors, selectEntities, type Selection } from '../select/selection.js';
import { Findings } from './findings.js';
import { checkOwnNames, checkShortNames, hintAtIds } from './references.js';
import { Reviewer } from './reviewer.js';
import { sourceLineFinder } from './source-lines.js';
import { checkStates } from './states.js';
import { trialBake, type Trial } from './trial-bake.js';
import { checkVariables } from './variables.js';

/** What `bonebake check --json` prints. */
export interface CheckResult {
  /** False after an error, or after a warning with `strict`: the command then exits with 1. */
  readonly ok: boolean;
  /** How many of each were checked. */
  readonly files: number;
  readonly entities: number;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Checked {
  readonly result: CheckResult;
  sourceLine(location: Location): string | undefined;
}

/** Finds all that a bake would report, and all else that is wrong in the inputs. It writes nothing. */
export async function check(options: BakeOptions): Promise<Checked> {
  const settings = await resolveSettings(options);
  const packs = gatherInputs(settings);
  const selection = await selectEntities(settings, packs);
  const { catalog, jobs } = selection;
  if (catalog.files.every(({ pack }) => catalog.packs[pack].isBase) && selection.diagnostics.length === 0)
    throw new UsageError('The inputs hold no entity, model, animation or controller to check');

  const trial = await trialBake(settings, selection, options);
  const findings = new Findings();
  findings.adopt(selection.diagnostics);
  findings.adopt(trial.diagnostics);

  const reviewer = new Reviewer(catalog);
  const wanted =
    settings.entities.length > 0
      ? new Set(jobs.flatMap(({ index }) => catalog.entities[index].uses))
      : undefined;
  // Only a file that changes on disk during the run is refused here.
  const refusals: Diagnostic[] = [];
  const files = attempt(refusals, () => checkFiles(reviewer, wanted, findings)) ?? 0;
  attempt(refusals, () => checkDefinitions(reviewer, wanted, findings));
  attempt(refusals, () => checkEntities(reviewer, selection, trial, findings));

  const found = [...findings.all(), ...refusals];
  const hint = missingBaseHint(catalog, found);
  const diagnostics = tidyDiagnostics(hint ? [...found, hint] : found, settings.silence);
  const ok = trial.failed === 0 && !(settings.strict ? diagnostics.length > 0 : hasErrors({ diagnostics }));
  return {
    result: { ok, files, entities: jobs.length, diagnostics },
    sourceLine: sourceLineFinder(packs, settings.configFile),
  };
}

/** The definitions that the selected entities use, or nothing where the whole of the inputs is checked. */
type Wanted = ReadonlySet<number> | undefined;

/** Returns how many there were. */
function checkFiles(reviewer: Reviewer, wanted: Wanted, findings: Findings): number {
  const names = wanted && new Set([...wanted].map((each) => reviewer.library.fileOf(each).name));
  let count = 0;
  for (const file of inputFiles(reviewer.catalog)) {
    if (file.kinds.includes('behavior') || names?.has(file.place.file.name) === false) continue;
    findings.add(reviewer.file(file));
    count++;
  }
  return count;
}

function checkDefinitions(reviewer: Reviewer, wanted: Wanted, findings: Findings): void {
  for (const definition of inputDefinitions(reviewer.catalog)) {
    const { index } = definition;
    if (wanted?.has(index) === false) continue;
    // Those of the used ones have come with their entities.
    if (!definition.used) findings.adopt(ownFaults(definition));
    if (definition.kind === 'controller' && definition.value) findings.add(checkStates(definition.value));
    const review = reviewer.definition(index);
    findings.add(review.diagnostics);
    checkOwnNames(review, findings);
  }
}

/** An entity that another definition replaces is loaded only beside other packs, so its references are not judged. */
function ownFaults({ kind, place, diagnostics }: InputDefinition): readonly Diagnostic[] {
  if (kind !== 'entity' && kind !== 'attachable') return diagnostics;
  return diagnostics.filter(({ file, entity }) => file === place.file.name && entity === undefined);
}

function checkEntities(reviewer: Reviewer, selection: Selection, trial: Trial, findings: Findings): void {
  const { catalog } = reviewer;
  const loader = new PackLoader(catalog);
  const byAttachables = catalog.definitions.flatMap(({ kind }, definition) =>
    kind === 'attachable' ? [...reviewer.definition(definition).assignedOnHolder] : [],
  );
  const described = selection.jobs.map(({ index }) =>
    reviewer.definition(catalog.entities[index].definition),
  );
  hintAtIds(reviewer, described, findings);

  for (const { index, id } of selection.jobs) {
    const { definition, uses, loose } = catalog.entities[index];
    const entity = loader.load(index);
    // The trial has passed over the entities that have no selected clip.
    if (!trial.usages.has(index)) findings.adopt(entity.diagnostics);
    const used = uses.map((each) => reviewer.definition(each));
    if (!loose) checkShortNames(entity, reviewer.definition(definition), used, findings);

    const given = selection.givenInputs.filter(({ entities }) => idMatcher(entities)(id));
    const setElsewhere = new Set([...byAttachables, ...given.map(({ name }) => name)]);
    checkVariables(
      entity,
      used,
      { setElsewhere, compiled: trial.usages.get(index)?.inputsRead ?? [] },
      findings,
    );
  }
}
