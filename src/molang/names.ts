import { MATH_FUNCTIONS } from './functions.js';
import { Refused } from './lexer.js';
import type { NameNode, Namespace, Node, QueryNode } from './syntax.js';

/** Our own query: the seconds since the clip's frame 0, negative during its warm-up. */
export const CLIP_TIME = 'query.clip_time';

export const KEY_FRACTION = 'query.key_frame_lerp_time';

export interface Word {
  readonly namespace: Namespace | 'math' | 'keyword';
  /** In lower case, with the namespace spelled out. */
  readonly name: string;
  /** Whether two uses of it in one routine can differ although no variable has changed. */
  readonly dependsOnSite: boolean;
}

export const NAMESPACES = new Map<string, Word['namespace']>([
  ['q', 'query'],
  ['v', 'variable'],
  ['t', 'temp'],
  ['c', 'context'],
  // The Animations reference still writes `global.key_frame_lerp_time`.
  ['global', 'query'],
  ...(
    ['query', 'variable', 'temp', 'context', 'math', 'geometry', 'texture', 'material', 'array'] as const
  ).map((namespace) => [namespace, namespace] as const),
]);

export const KEYWORDS = new Set(['true', 'false', 'this', 'return', 'break', 'continue', 'loop', 'for_each']);

export const isResource = (namespace: string): boolean =>
  namespace === 'geometry' || namespace === 'texture' || namespace === 'material';

/** A struct is flattened to every path through it, so its cost grows with the cube of its depth. */
const MOST_NAME_PARTS = 64;
const MOST_WORDS_KEPT = 10_000;
const words = new Map<string, Word>();

/** What a name, as written, stands for. */
export function wordOf(written: string, offset: number): Word {
  let word = words.get(written);
  if (!word) {
    if (words.size >= MOST_WORDS_KEPT) words.clear();
    words.set(written, (word = classify(written, offset)));
  }
  return word;
}

function classify(written: string, offset: number): Word {
  const [first, ...rest] = written.toLowerCase().split('.');
  if (rest.length === 0 && KEYWORDS.has(first))
    return { namespace: 'keyword', name: first, dependsOnSite: false };
  const namespace = NAMESPACES.get(first);
  if (!namespace || rest.length === 0) {
    throw new Refused(
      `"${written}" is not a name that Molang knows; names start with query., variable., temp., context. or math.`,
      offset,
    );
  }
  if (rest.length > MOST_NAME_PARTS)
    throw new Refused(`no name can have more than ${MOST_NAME_PARTS} parts`, offset);
  // A resource's short name is a JSON key, which may start with a digit.
  const segment = isResource(namespace) || namespace === 'array' ? /^\w/ : /^[a-z_]/;
  if (!rest.every((part) => segment.test(part)))
    throw new Refused(`each part of "${written}" must start with a letter`, offset);
  const name = [namespace, ...rest].join('.');
  if (namespace === 'math' && name !== 'math.pi' && !MATH_FUNCTIONS.has(name)) {
    throw new Refused(`there is no function ${name}`, offset);
  }
  const dependsOnSite =
    namespace === 'array' || name === KEY_FRACTION || MATH_FUNCTIONS.get(name)?.random === true;
  return { namespace, name, dependsOnSite };
}

export type Argument = number | string;

/** The arguments of a query, if all are literals. */
export function literalArguments(args: readonly Node[]): Argument[] | undefined {
  const values: Argument[] = [];
  for (const arg of args) {
    if (arg.kind !== 'number' && arg.kind !== 'string') return undefined;
    values.push(arg.value);
  }
  return values;
}

/** These take a hand in several spellings, or none for the main hand, and all mean one input. */
const HAND_QUERIES = new Set(['query.get_equipped_item_name', 'query.is_item_equipped']);

/** The one name that every spelling of a read shares. A query with computed arguments goes by its bare name. */
export function canonicalName(node: NameNode | QueryNode): string {
  if (node.kind === 'name') return node.name;
  if (node.args.length === 0 && !node.member && !HAND_QUERIES.has(node.name)) return node.name;
  let args = literalArguments(node.args) ?? [];
  if (HAND_QUERIES.has(node.name))
    args = [args[0] === 1 || args[0] === 'off_hand' ? 'off_hand' : 'main_hand'];
  const list = args.map((arg) => (typeof arg === 'string' ? `'${arg}'` : String(arg))).join(', ');
  return `${node.name}${list && `(${list})`}${node.member}`;
}

/** `query.property` for `query.property('a:b')`. */
export function bareName(name: string): string {
  const open = name.indexOf('(');
  return open < 0 ? name : name.slice(0, open);
}
