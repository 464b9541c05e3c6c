import type { Entity, Place } from '../../pack/model.js';
import { locate } from '../../pack/place.js';
import { animationsOf, missingBoneTest } from '../instrument.js';
import type { Measured } from '../measure.js';
import { rounded, type Advice, type AdviceSummary } from '../report.js';
import type { Sites } from '../sites.js';
import { constantExpressions } from './constants.js';
import { missingBones } from './missing-bones.js';
import { needlessKeys } from './needless-keys.js';
import type { Evidence, Proposal } from './proposal.js';
import { repeatedTerms } from './repeated-terms.js';
import type { Sharing } from './sharing.js';

export interface Case {
  readonly entity: Entity;
  readonly sites: Sites;
  readonly clips: readonly Measured[];
  /** The clips that may be the worst, heaviest first. */
  readonly rivals: readonly Measured[];
  readonly resting: Measured;
}

export interface Weighed {
  readonly summary: AdviceSummary;
  readonly proposal: Proposal;
}

/** What helps the worst clip comes first, and then the rest, each by its saving. */
export function advise(subject: Case): Weighed[] {
  const { entity, sites, clips, rivals } = subject;
  const [worst] = rivals;
  const { workspace, compiler } = worst.meter.simulator.program;
  const compiled = [...workspace.sources.counters.keys()].filter((owner) => 'text' in owner);
  const running = new Set<Place>();
  for (const { counts } of clips) counts.expressions.forEach((_, place) => running.add(place));
  const evidence: Evidence = {
    entity,
    sites,
    templateOf: (expression) => workspace.sources.templateOf(expression),
    animations: animationsOf(entity),
    expressions: new Set(compiled.filter(({ place }) => running.has(place))),
    assigners: compiled.filter((expression) => workspace.sources.hasEffects(expression)),
    clips: [worst, ...clips].map(({ counts }) => counts),
    isMissing: missingBoneTest(entity),
  };

  let number = 0;
  const freshVariable = (): string => {
    while (compiler.symbols.slots.has(`variable.term_${++number}`));
    return `v.term_${number}`;
  };
  // In this order, since each leaves to the next only the expressions that it does not remove.
  const proposals = [
    ...missingBones(evidence),
    ...constantExpressions(evidence),
    ...repeatedTerms(evidence, freshVariable),
    ...needlessKeys(evidence),
  ];
  const isElsewhere = ({ summary }: Weighed): number => Number(summary.clip !== worst.clip.name);
  return proposals
    .flatMap((proposal) => weigh(proposal, subject) ?? [])
    .sort((a, b) => isElsewhere(a) - isElsewhere(b) || b.summary.saving - a.summary.saving);
}

function weigh(proposal: Proposal, { clips, rivals, resting }: Case): Weighed | undefined {
  const savings = new Map(clips.map((each) => [each, rounded(proposal.savingIn(each.counts))]));
  const savingIn = (each: Measured): number => savings.get(each)!;
  const mostHelped = (some: readonly Measured[]): Measured =>
    some.reduce((best, each) => (savingIn(each) > savingIn(best) ? each : best));
  const [worst] = rivals;
  const best = [worst, mostHelped(rivals), mostHelped(clips)].find((each) => savingIn(each) > 0);
  const worstAfter = rivals.reduce((most, each) => Math.max(most, each.opsPerFrame - savingIn(each)), 0);
  const entitySaving = rounded(worst.opsPerFrame - worstAfter);
  if (!best || entitySaving < 0) return undefined;

  const summary = {
    kind: proposal.kind,
    saving: savingIn(best),
    clip: best.clip.name,
    entitySaving,
    restingSaving: rounded(proposal.savingIn(resting.counts)),
  };
  return { summary, proposal };
}

export function spellOut({ summary: { kind, ...figures }, proposal }: Weighed, sharing: Sharing): Advice {
  const { message, edits } = proposal.spellOut();
  const { file, line } = locate(proposal.place);
  return { kind, message: message + caution(proposal, sharing), file, line, ...figures, edits };
}

function caution({ definitions, suitsOnlyThisEntity }: Proposal, sharing: Sharing): string {
  for (const definition of definitions) {
    const { isInBase, users } = sharing(definition);
    const it = definitions.length > 1 ? definition.id : 'It';
    if (isInBase) return ` ${it} comes from a base pack, so edit a copy under a new name.`;
    if (suitsOnlyThisEntity && users > 1) return ` ${it} is shared by ${users} entities, so edit a copy.`;
  }
  return '';
}
