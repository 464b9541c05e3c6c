import { DEFAULT_LIMITS } from '../diagnostics/limits.js';
import { PURE_QUERIES } from '../molang/functions.js';
import { isForeignName } from '../molang/mod-dialect.js';
import { bareName, canonicalName, literalArguments } from '../molang/names.js';
import { parseCached } from '../molang/parse-cache.js';
import { MOD_RULES, NEWEST_RULES } from '../molang/rules.js';
import { childrenOf, type Node, type Parsed } from '../molang/syntax.js';
import { hintOf } from '../util/did-you-mean.js';
import { likelyInput } from './input-names.js';

/** Inputs are ours, not a pack's, so they follow the newest rules. */
export function parseInput(text: string): Parsed {
  return parseCached(text, NEWEST_RULES, DEFAULT_LIMITS.molangDepth);
}

function nameOfNode(node: Node): string | undefined {
  if (node.kind === 'query')
    return literalArguments(node.args) && !PURE_QUERIES.has(node.name) ? canonicalName(node) : undefined;
  if (node.kind === 'name')
    return node.namespace === 'variable' || node.namespace === 'context' ? node.name : undefined;
  if (node.kind !== 'arrow') return undefined;
  const [owner, target] = [nameOfNode(node.owner), nameOfNode(node.target)];
  return owner && target && `${owner}->${target}`;
}

/** An input's canonical name, such as `query.is_baby` for `q.Is_Baby`; nothing if it cannot be one. */
export function inputName(text: string): string | undefined {
  const name = nameOfNode(parseInput(text).root);
  if (name) return name;
  // A query in a mod's own namespace, such as `ysm.food_level`.
  const { root } = parseCached(text, MOD_RULES, DEFAULT_LIMITS.molangDepth);
  return root.kind === 'query' && isForeignName(root.name) ? nameOfNode(root) : undefined;
}

/** What is wrong with an input, if anything. */
export function checkInput(name: string, molang: string): string | undefined {
  if (!inputName(name)) {
    const hint = hintOf(likelyInput(name));
    return `"${name}" is not a query, a variable or a context value${hint}`;
  }
  const problem = parseInput(molang).problems.find(
    ({ code }) => code === 'molang-syntax' || code === 'molang-too-deep',
  );
  if (!problem) return undefined;
  const cause = problem.code === 'molang-too-deep' ? 'it is nested too deeply' : problem.message;
  return `${cause}, at column ${problem.offset + 1} of ${molang}`;
}

export function toInputMap(inputs: Inputs): InputMap {
  return new Map(Object.entries(inputs).map(([name, molang]) => [inputName(name) ?? name, molang]));
}

/** A bare query name stands for all its forms with arguments. */
export function givenInput(inputs: InputMap, name: string): string | undefined {
  return inputs.get(name) ?? (name.endsWith(')') ? inputs.get(bareName(name)) : undefined);
}

/** The inputs that an input's own Molang reads. */
export function namesReadBy(node: Node): string[] {
  const name = nameOfNode(node);
  return name ? [name] : childrenOf(node).flatMap(namesReadBy);
}

/** Canonical input names, each with its Molang. */
export type InputMap = ReadonlyMap<string, string>;

/** Input names as `--set` takes them (`q.is_baby`, `query.property('a:b')`), each with its Molang. */
export type Inputs = Readonly<Record<string, string>>;
