import { Compiler } from '../../molang/compiler.js';
import { shortest } from '../../molang/disassemble.js';
import { MATH_FUNCTIONS } from '../../molang/functions.js';
import { rulesOf } from '../../molang/rules.js';
import { Shapes } from '../../molang/shapes.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import type { Expression } from '../../pack/model.js';
import { groupBy } from '../../util/lists.js';
import { threadMachine } from '../../vm/machine.js';
import { APPLY_OPS, isNeutral, type BoneChannel } from '../channels.js';
import type { SiteOwner } from '../sites.js';
import { plural } from '../wording.js';
import { operationsOf, replaceText, timesPosed, type Evidence, type Proposal } from './proposal.js';

/** Expressions that always give the same number, such as `90 / 4` or `5 + math.sin(q.anim_time) * 0`. */
export function constantExpressions(evidence: Evidence): Proposal[] {
  const { expressions, sites, templateOf } = evidence;
  const values = new Map<Expression, number>();
  let compiler: Compiler | undefined;
  for (const expression of expressions) {
    const { root, hasEffects } = templateOf(expression).parsed;
    if (root.kind === 'number' || hasEffects || !isConstant(root)) continue;
    compiler ??= new Compiler(threadMachine().vm.apply, new Set(), new Shapes());
    const value = valueOf(compiler, root, expression);
    if (Number.isFinite(value)) values.set(expression, value);
  }
  const groups = groupBy(values.keys(), ({ place }) => sites.of(place).owner.definition);
  return [...groups].flatMap(([definition, found]) => propose(definition, found, values, evidence) ?? []);
}

function propose(
  definition: SiteOwner['definition'],
  found: readonly Expression[],
  values: ReadonlyMap<Expression, number>,
  { sites, expressions }: Evidence,
): Proposal | undefined {
  const animation = sites.animations.get(definition.place)?.animation;
  const channelOf = ({ place }: Expression): BoneChannel | undefined => {
    const { owner } = sites.of(place);
    return owner.kind === 'animation' ? owner.channel : undefined;
  };
  const becomesNeutral = ({ kind, channel }: BoneChannel): boolean =>
    channel.form === 'value' &&
    isNeutral(
      kind,
      channel.value.map((value) => (typeof value === 'number' ? value : (values.get(value) ?? value))),
    );
  const vanishing = new Set(found.map(channelOf).filter((channel) => channel && becomesNeutral(channel)));
  // In an override, a channel that the game drops would no longer reset its bone.
  const staying = animation?.overridePrevious ? new Set(vanishing) : new Set();
  const vanished = vanishing.size - staying.size;
  const constants = found.filter((expression) => !staying.has(channelOf(expression)));
  if (constants.length === 0) return undefined;

  for (const expression of constants) expressions.delete(expression);
  const gives = constants.length > 1 ? 'give the same numbers' : 'gives the same number';
  return {
    kind: 'constant-expression',
    place: constants[0].place,
    definitions: [definition],
    spellOut: () => ({
      message: `${definition.id} has ${plural(constants.length, 'expression')} that always ${gives}.`,
      edits: constants.map((each) =>
        replaceText(each, { start: 0, end: each.text.length }, `${values.get(each)}`),
      ),
    }),
    savingIn: (counts) =>
      operationsOf(constants, counts) +
      (animation ? vanished * APPLY_OPS * timesPosed(animation, counts) : 0),
  };
}

function isConstant(node: Node): boolean {
  if (node.kind === 'number' || isZero(node)) return true;
  const isArithmetic = ['math', 'binary', 'negate', 'not', 'conditional'].includes(node.kind);
  return isArithmetic && !isRandom(node) && childrenOf(node).every(isConstant);
}

/** A product with a written 0, which is how people switch a wave off. */
function isZero(node: Node): boolean {
  if (node.kind === 'number') return node.value === 0;
  if (node.kind === 'negate') return isZero(node.operand);
  if (node.kind !== 'binary') return false;
  if (node.operator === '/') return isZero(node.left) && isInert(node.right);
  return node.operator === '*' && childrenOf(node).some(isZero) && isInert(node);
}

const isRandom = (node: Node): boolean =>
  node.kind === 'math' && MATH_FUNCTIONS.get(node.name)!.random === true;

/** Whether leaving it out changes nothing else. */
function isInert(node: Node): boolean {
  return (
    node.kind !== 'block' && node.kind !== 'return' && !isRandom(node) && childrenOf(node).every(isInert)
  );
}

/** Folds it as the VM would compute it. Whatever it reads makes no difference, so everything reads 1. */
function valueOf(compiler: Compiler, root: Node, { place }: Expression): number {
  const { graph } = compiler;
  const one = () => graph.constant(1);
  const rules = rulesOf(place.file);
  const scope = { rules, actor: { prefix: '' }, current: one, override: one, report: () => undefined };
  const { result } = compiler.routine('', (lowering) => lowering.expression(root, scope));
  return graph.isConstant(result) ? shortest(graph.number(result)) + 0 : NaN;
}
