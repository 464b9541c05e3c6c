/** What stands in for a behaviour pack that was not given, and the warning that says so. */
import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { nameOfProperty } from '../game/resting.js';
import type { Routine } from '../molang/compiler.js';
import type { Value } from '../molang/graph.js';
import { Op } from '../molang/opcodes.js';
import { hasBehavior } from '../pack/definitions/behavior.js';
import { locate } from '../pack/place.js';
import { groupBy } from '../util/lists.js';
import type { LinkedEntity } from './link.js';

/** The game's own entities and properties are known without their pack. */
const isTheGames = (id = ''): boolean => id.startsWith('minecraft:');

/** What packs call the value that a property starts with, the most telling first. */
const PLAIN_VALUES = `default none normal idle neutral base standard regular plain empty off closed`.split(
  ' ',
);
const MOST_PROPERTIES_NAMED = 3;

/** Molang for each property that is compared with strings: the one of them that it most likely starts as. */
export function guessStringProperties(linked: LinkedEntity): Map<string, string> {
  const guesses = new Map<string, string>();
  // A test by which a controller leaves its first state names a value that the entity does not start with.
  const exits = linked.subjects.flatMap(({ definition, states }): readonly Routine[] =>
    definition.kind === 'controller' ? states[definition.initialState].conditions : [],
  );
  const exitNodes = new Set(exits.flatMap(({ live }) => Array.from(live)));
  const leaves = ({ node }: Comparison): boolean =>
    exitNodes.has(node) && linked.compiler.graph.op(node) === Op.Equal;

  for (const [name, comparisons] of groupBy(comparisonsIn(linked), ({ property }) => property)) {
    const texts = new Set(comparisons.map(({ text }) => text));
    const plain = PLAIN_VALUES.find((text) => texts.has(text));
    // A pack that names a single value tests for the exception, and leaves the rule unnamed.
    if (texts.size === 1) texts.clear();
    for (const { text } of comparisons.filter(leaves)) texts.delete(text);
    const [guess] = plain ? [plain] : texts;
    if (guess !== undefined) guesses.set(name, `'${guess}'`);
  }
  return guesses;
}

interface Comparison {
  readonly node: Value;
  readonly property: string;
  readonly text: string;
}

/** Each test of a property, or of a variable that a script copies it to, against a string. */
function comparisonsIn({
  compiler: { graph, symbols },
  initialize,
  preAnimation,
}: LinkedEntity): Comparison[] {
  const nameRead = (node: Value | undefined): string =>
    (node !== undefined && graph.op(node) === Op.Load && symbols.nameOf(graph.operand(node, 0))) || '';
  const found: Comparison[] = [];
  for (let node = 0; node < graph.size; node++) {
    if (graph.op(node) !== Op.Equal && graph.op(node) !== Op.NotEqual) continue;
    for (const side of [0, 1]) {
      const [literal, other] = [graph.operand(node, side), graph.operand(node, 1 - side)];
      const text = graph.isConstant(literal) ? symbols.textOf(graph.number(literal)) : undefined;
      if (text === undefined || graph.op(other) !== Op.Load) continue;
      const slot = graph.operand(other, 0);
      const property = nameRead(preAnimation?.stores.get(slot) ?? initialize?.stores.get(slot) ?? other);
      if (nameOfProperty(property)) found.push({ node, property, text });
    }
  }
  return found;
}

/** One warning, if the entity reads what only its behaviour pack can tell and the user has not. */
export function behaviorWarning(
  { entity, workspace }: LinkedEntity,
  given: ReadonlySet<string>,
  restingOf: (name: string) => string | undefined,
): Diagnostic[] {
  if (hasBehavior(entity) || entity.kind !== 'entity' || entity.place.file.dialect === 'mod') return [];
  const names = [...workspace.sources.reads.keys()];
  const assumed = names
    .filter(
      (name) =>
        nameOfProperty(name) &&
        !given.has(name) &&
        !given.has('query.property') &&
        !isTheGames(nameOfProperty(name)),
    )
    .map((name) => `${nameOfProperty(name)} rests at ${restingOf(name) ?? 0}`);
  const more = assumed.splice(MOST_PROPERTIES_NAMED).length;
  if (more > 0) assumed.push(`${more} more of its properties are guessed`);

  const scale = typeof entity.scale === 'number' ? '' : entity.scale.text;
  // A script that enlarges the baby makes up for a behaviour pack that shrinks it. Any other sizes it alone.
  const [, baby, adult] = /is_baby\s*\?\s*([\d.]+)f?\s*:\s*([\d.]+)/i.exec(scale) ?? [];
  const bakesBaby = given.has('query.is_baby') && names.includes('query.is_baby');
  if ((/is_baby/i.test(scale) ? Number(baby) > Number(adult) : bakesBaby) && !isTheGames(entity.id))
    assumed.push('a baby has no minecraft:scale');
  if (assumed.length === 0) return [];
  const message = `no behaviour pack defines ${entity.id}, so ${assumed.join(', and ')}; add that pack with --base`;
  return [warning('missing-behavior', message, locate(entity.place))];
}
