import { readsSkeleton } from '../../game/skeleton-queries.js';
import { rulesOf } from '../../molang/rules.js';
import { builtInSlot } from '../../molang/symbols.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import type { Template } from '../../molang/templates.js';
import { isProjectName } from '../../pack/formats/index.js';
import type { Animation, BoneAnimation, Expression } from '../../pack/model.js';
import { childPlace, locate } from '../../pack/place.js';
import { groupBy, sum } from '../../util/lists.js';
import { hasEntityFile, isPlainLoop, playablesOf } from '../instrument.js';
import type { Counts } from '../meter.js';
import { plural } from '../wording.js';
import { replaceText, type Evidence, type Proposal } from './proposal.js';
import { CLOCK, clockReadsIn, overlap, TermFinder, type Term } from './terms.js';

/** Of the VM's own values, only these are the same in `pre_animation` as in a bone. */
const SAME_ALL_FRAME = ['query.life_time', 'query.delta_time'];
/** Operations a frame. Less is not worth a variable. */
const SMALLEST_GAIN = 2;
/** `t.time = q.anim_time + q.delta_time;` and `return t.time;`. */
const CLOCK_OPS = 6;
/** `t.lap = math.mod(t.time, length);`. */
const LAP_OPS = 3;

interface Use extends Term {
  readonly animation: Animation;
  readonly bone: BoneAnimation;
}

/** Where terms can be computed once. */
interface Home {
  /** The clip by which terms are chosen. */
  readonly counts: Counts;
  timesRun(counts: Counts): number;
}

/**
 * Terms that several bones compute alike. They belong in `pre_animation`; but that cannot read an animation's
 * clock, so those that do go into the animation's `anim_time_update`.
 */
export function repeatedTerms(evidence: Evidence, freshVariable: () => string): Proposal[] {
  // A project has no scripts, and its editor ignores `anim_time_update` except while it plays.
  if (isProjectName(evidence.entity.place.file.name)) return [];
  const uses = movableUses(evidence);
  const readsClock = ({ formula }: Use): boolean => formula.readsClock;
  const taken = new Map<Expression, Use[]>();
  const { entity, clips } = evidence;

  const clocked = groupBy(uses.filter(readsClock), ({ animation }) => animation);
  const inClocks = [...clocked].flatMap(([animation, own]) => {
    const counts = clips.find(({ posed }) => posed.has(animation.place));
    if (!counts || !isPlainLoop(animation)) return [];
    const home: Home = { counts, timesRun: ({ stepped }) => stepped.get(animation.place) ?? 0 };
    const groups = choose(own, home, taken);
    return groups.length > 0 ? intoClock(evidence, animation, groups, home, freshVariable) : [];
  });

  // A loose model has no scripts; a script may end early; and other rules may read the same text otherwise.
  if (!hasEntityFile(entity) || entity.preAnimation.some(({ text }) => /\breturn\b/i.test(text)))
    return inClocks;
  const rules = rulesOf(entity.place.file);
  const timeless = uses.filter((use) => !readsClock(use) && rulesOf(use.bone.place.file) === rules);
  const home: Home = { counts: clips[0], timesRun: () => 1 };
  const inScript = choose(timeless, home, taken).map((group) =>
    intoScript(evidence, group, home, freshVariable()),
  );
  return [...inClocks, ...inScript];
}

function movableUses(evidence: Evidence): Use[] {
  const { expressions, sites, templateOf, isMissing, animations } = evidence;
  const unsteady = assignedDuringFrame(evidence);
  const isSteady = (name: string): boolean =>
    builtInSlot(name) === undefined
      ? name !== 'query.key_frame_lerp_time' && !readsSkeleton(name) && !unsteady.has(variableOf(name))
      : name === CLOCK || SAME_ALL_FRAME.includes(name);

  const finder = new TermFinder(isSteady);
  const isOwn = new Set(animations);
  const uses: Use[] = [];
  for (const expression of expressions) {
    const { owner } = sites.of(expression.place);
    if (owner.kind !== 'animation' || !owner.channel || !isOwn.has(owner.definition)) continue;
    const { bone } = owner.channel;
    const template = templateOf(expression);
    if (template.parsed.hasEffects || isMissing(bone.name)) continue;
    for (const { start, end, formula } of finder.termsOf(expression, template))
      uses.push({ expression, start, end, formula, animation: owner.definition, bone });
  }
  return uses;
}

/** `variable.pos` for `variable.pos.x`. */
const variableOf = (name: string): string => name.split('.', 2).join('.');

/** The variables that something may change after `pre_animation`. */
function assignedDuringFrame({ entity, assigners, sites, templateOf }: Evidence): Set<string> {
  const targets = (node: Node): string[] => [
    ...(node.kind === 'assign' ? [variableOf(node.target.name)] : []),
    ...childrenOf(node).flatMap(targets),
  ];
  const late = assigners.filter(({ place }) => {
    const { owner, trail } = sites.of(place);
    return owner.kind !== 'entity' || trail[0].key === 'animate';
  });
  const states = playablesOf(entity).flatMap(({ definition }) =>
    'states' in definition ? definition.states : [],
  );
  return new Set([
    ...late.flatMap((expression) => targets(templateOf(expression).parsed.root)),
    ...states.flatMap(({ variables }) => variables.map(({ name }) => `variable.${name}`)),
  ]);
}

/** Each use becomes one read of a variable, and the home computes the term and assigns it. */
function gain(group: readonly Use[], home: Home, counts: Counts): number {
  const { operations } = group[0].formula;
  const evaluations = sum(
    group,
    ({ expression }) => counts.expressions.get(expression.place)?.evaluations ?? 0,
  );
  return evaluations * (operations - 1) - home.timesRun(counts) * (operations + 1);
}

/** Takes the terms that gain most first. A use inside or around one that is taken is left alone. */
function choose(uses: readonly Use[], home: Home, taken: Map<Expression, Use[]>): Use[][] {
  const isWorthIt = (group: readonly Use[]): boolean =>
    group.some(({ bone }) => bone !== group[0].bone) && gain(group, home, home.counts) >= SMALLEST_GAIN;
  const candidates = [...groupBy(uses, ({ formula }) => formula).values()]
    .filter(isWorthIt)
    .map((group) => ({ group, gained: gain(group, home, home.counts) }))
    .sort((a, b) => b.gained - a.gained);

  return candidates.flatMap(({ group }) => {
    const free = group.filter((use) => !taken.get(use.expression)?.some((other) => overlap(use, other)));
    if (!isWorthIt(free)) return [];
    for (const use of free) taken.set(use.expression, [...(taken.get(use.expression) ?? []), use]);
    return [free];
  });
}

const textOf = ({ expression, start, end }: Term): string => expression.text.slice(start, end);

/** The term as it is written, with `clock` standing in for the animation's clock. */
function textWithClock(term: Term, template: Template, clock: string): string {
  const { text } = term.expression;
  let [written, from] = ['', term.start];
  for (const read of clockReadsIn(term, template)) {
    written += text.slice(from, read.start) + clock;
    from = read.end;
  }
  return written + text.slice(from, term.end);
}

const usesText = (uses: readonly Use[]): string =>
  `${uses.length} times, in ${plural(new Set(uses.map(({ bone }) => bone)).size, 'bone')}`;

function intoScript({ entity }: Evidence, group: readonly Use[], home: Home, variable: string): Proposal {
  const script = ['description', 'scripts', 'pre_animation'].reduce(childPlace, entity.place);
  const text = textOf(group[0]);
  return {
    kind: 'repeated-term',
    place: group[0].expression.place,
    definitions: [...new Set(group.map(({ animation }) => animation))],
    suitsOnlyThisEntity: true,
    spellOut: () => ({
      message: `"${text}" is written ${usesText(group)}. Compute it once, in pre_animation.`,
      edits: [
        { action: 'append', ...locate(script), value: `${variable} = ${text};` },
        ...group.map((use) => replaceText(use.expression, use, variable)),
      ],
    }),
    savingIn: (counts) => gain(group, home, counts),
  };
}

function intoClock(
  { templateOf }: Evidence,
  animation: Animation,
  groups: Use[][],
  home: Home,
  freshVariable: () => string,
): Proposal {
  const { id, length, place } = animation;
  const variables = groups.map(freshVariable);
  const script = () => [
    't.time = q.anim_time + q.delta_time;',
    ...(length > 0 ? [`t.lap = math.mod(t.time, ${length});`] : []),
    ...groups.map(
      ([term], at) =>
        `${variables[at]} = ${textWithClock(term, templateOf(term.expression), length > 0 ? 't.lap' : 't.time')};`,
    ),
    'return t.time;',
  ];
  const overhead = CLOCK_OPS + (length > 0 ? LAP_OPS : 0);
  const others = groups.length > 1 ? `, and repeats ${plural(groups.length - 1, 'other term')}` : '';
  return {
    kind: 'repeated-term',
    place,
    definitions: [animation],
    spellOut: () => ({
      message:
        `${id} has "${textOf(groups[0][0])}" ${usesText(groups[0])}${others}. ` +
        `Compute ${others ? 'each' : 'it'} once, in anim_time_update (pre_animation cannot read q.anim_time).`,
      edits: [
        { action: 'set', ...locate(childPlace(place, 'anim_time_update')), value: script().join(' ') },
        ...groups.flatMap((group, at) => group.map((use) => replaceText(use.expression, use, variables[at]))),
      ],
    }),
    savingIn: (counts) =>
      sum(groups, (group) => gain(group, home, counts)) - overhead * home.timesRun(counts),
  };
}
