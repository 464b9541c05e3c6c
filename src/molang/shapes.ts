import { literalArguments, type Argument } from './names.js';
import { parse } from './parser.js';
import { NEWEST_RULES } from './rules.js';

/** `v.list.next = v.list` would grow without end, so copies stop adding members here. */
const MOST_COPY_ROUNDS = 8;
const MOST_COPIED_MEMBERS = 10_000;

export interface QueryForm {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly member: string;
}

/**
 * What one expression cannot tell about a name: a struct's members, and the argument lists that a query is
 * known with. Structs are flattened to one slot for each member, so a copy has to know them all.
 * A first compilation finds out; a second is needed only if it assigned a struct or computed an argument.
 */
export class Shapes {
  private readonly assigned = new Set<string>();
  private readonly copies: [target: string, source: string][] = [];
  private readonly computedCalls = new Set<string>();

  constructor(
    private readonly members: ReadonlyMap<string, readonly string[]> = new Map(),
    private readonly forms: ReadonlyMap<string, readonly QueryForm[]> = new Map(),
  ) {}

  /** The members that assigning `name` replaces, as suffixes such as `.min.x`. */
  membersOfAssigned(name: string): readonly string[] {
    this.assigned.add(name);
    return this.members.get(name) ?? [];
  }

  noteCopy(target: string, source: string): void {
    this.copies.push([target, source]);
  }

  formsOfComputedCall(query: string): readonly QueryForm[] {
    this.computedCalls.add(query);
    return this.forms.get(query) ?? [];
  }

  /** The shapes to compile with again, given every name in the program; nothing if these sufficed. */
  refine(names: readonly string[], moreForms?: (query: string) => readonly string[]): Shapes | undefined {
    if (this.assigned.size + this.computedCalls.size === 0) return undefined;
    const all = [
      ...new Set([...names, ...[...this.computedCalls].flatMap((query) => moreForms?.(query) ?? [])]),
    ];
    const members = this.findMembers(all);
    const forms = new Map([...this.computedCalls].map((query) => [query, formsOf(query, all)]));
    const matters =
      [...this.assigned].some((name) => members.has(name)) ||
      [...forms.values()].some((known) => known.length > 0);
    return matters
      ? new Shapes(new Map([...members].map(([name, set]) => [name, [...set]])), forms)
      : undefined;
  }

  private findMembers(names: readonly string[]): Map<string, Set<string>> {
    const members = new Map<string, Set<string>>();
    let count = 0;
    const add = (name: string): void => {
      for (const parent of parentsOf(name)) {
        const known = members.get(parent) ?? new Set();
        if (!known.has(name.slice(parent.length))) count++;
        members.set(parent, known.add(name.slice(parent.length)));
      }
    };
    names.forEach(add);
    const most = count + MOST_COPIED_MEMBERS;
    for (let round = 0, before = -1; round < MOST_COPY_ROUNDS && before !== count; round++) {
      before = count;
      for (const [target, source] of this.copies) {
        const suffixes = [...(members.get(target) ?? []), ...(members.get(source) ?? [])];
        for (const suffix of suffixes) if (count < most) [target + suffix, source + suffix].forEach(add);
      }
    }
    return members;
  }
}

/** `variable.a` and `variable.a.b` for `variable.a.b.c`. */
export function parentsOf(name: string): string[] {
  const parents: string[] = [];
  const afterCall = name.lastIndexOf(')');
  const firstMember = afterCall >= 0 ? afterCall : name.indexOf('.', name.lastIndexOf('>') + 1) + 1;
  for (let dot = name.indexOf('.', firstMember); dot >= 0; dot = name.indexOf('.', dot + 1))
    parents.push(name.slice(0, dot));
  return parents;
}

/** Takes a canonical name such as `query.bone_origin('leg').y` apart. */
export function queryFormOf(name: string): QueryForm | undefined {
  const { root } = parse(name, NEWEST_RULES, 8);
  const args = root.kind === 'query' && literalArguments(root.args);
  return args ? { name, args, member: root.member } : undefined;
}

function formsOf(query: string, names: readonly string[]): QueryForm[] {
  return names.flatMap((name) => (name.startsWith(`${query}(`) && queryFormOf(name)) || []);
}
