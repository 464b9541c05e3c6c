import type { Value } from '../molang/graph.js';
import { Op } from '../molang/opcodes.js';
import { changesFor, type Change } from './candidates.js';
import type { Knowledge, Known } from './knowledge.js';
import type { InputMap } from './program.js';

/** A condition is to hold or to fail; a weight is to be above 0. */
export type Goal = 'holds' | 'fails' | 'positive';

export interface Demand {
  readonly node: Value;
  readonly goal: Goal;
}

/** Inputs, with the demands that they were chosen to meet. */
export interface Draft {
  readonly inputs: InputMap;
  readonly demands: readonly Demand[];
  /** How many inputs were changed, a whole gait counting as one, plus a little for each thing left to time. */
  readonly cost: number;
  readonly valueOf: (node: Value) => Known;
}

/** How many drafts are kept at each step, and how many values are tried for one demand in all. */
const BEAM = 4;
const MOST_TRIALS = 1500;
const COST_OF_WAITING = 0.25;

const meets = (value: number, goal: Goal): boolean =>
  goal === 'positive' ? value > 0 : (value !== 0) === (goal === 'holds');
const opposite = (goal: Goal): Goal => (goal === 'fails' ? 'holds' : 'fails');
const cheapest = (drafts: Draft[]): Draft[] => drafts.sort((a, b) => a.cost - b.cost).slice(0, BEAM);

/**
 * Works back from conditions to inputs. What depends on time or on history is assumed to come about, so a
 * draft is a proposal: only running the entity confirms it.
 */
export class Solver {
  private trials = 0;

  constructor(private readonly knowledge: Knowledge) {}

  start(inputs: InputMap): Draft {
    return { inputs, demands: [], cost: 0, valueOf: this.knowledge.under(inputs) };
  }

  /** The cheapest ways to add a demand to any of the drafts. */
  require(drafts: readonly Draft[], node: Value, goal: Goal): Draft[] {
    this.trials = 0;
    return this.all(drafts, node, goal);
  }

  /** The draft with other inputs, unless they undo one of its demands. */
  changed(draft: Draft, change: Change, cost = 1): Draft | undefined {
    const inputs = new Map([...draft.inputs, ...change]);
    const valueOf = this.knowledge.under(inputs);
    const holdsUp = ({ node, goal }: Demand): boolean => {
      const value = valueOf(node);
      return value === undefined || meets(value, goal);
    };
    return draft.demands.every(holdsUp)
      ? { inputs, demands: draft.demands, cost: draft.cost + cost, valueOf }
      : undefined;
  }

  private all(drafts: readonly Draft[], node: Value, goal: Goal): Draft[] {
    const found = cheapest(drafts.flatMap((draft) => this.satisfy(draft, node, goal)));
    return found.map((draft) => ({ ...draft, demands: [...draft.demands, { node, goal }] }));
  }

  private satisfy(draft: Draft, node: Value, goal: Goal): Draft[] {
    const value = draft.valueOf(node);
    if (value !== undefined && meets(value, goal)) return [draft];
    const { graph } = this.knowledge;
    if (graph.isConstant(node) || ++this.trials > MOST_TRIALS) return [];
    const op = graph.op(node);
    const [a, b, c] = [graph.operand(node, 0), graph.operand(node, 1), graph.operand(node, 2)];
    const definition = op === Op.Load ? this.knowledge.definitionOf(node) : undefined;
    const truthGoal = goal === 'positive' ? 'holds' : goal;

    if (definition !== undefined) return this.satisfy(draft, definition, goal);
    if (op === Op.Not) return this.satisfy(draft, a, opposite(goal));
    if (op === Op.NotEqual && graph.is(b, 0)) return this.satisfy(draft, a, truthGoal);
    if (op === Op.And || op === Op.Or || op === Op.Mul) {
      const partGoal = op === Op.Mul ? goal : truthGoal;
      if ((op === Op.Or) === (goal === 'fails')) return this.all(this.all([draft], a, partGoal), b, partGoal);
      return cheapest([...this.satisfy(draft, a, partGoal), ...this.satisfy(draft, b, partGoal)]);
    }
    if (op === Op.Select) {
      return cheapest([
        ...this.all(this.all([draft], a, 'holds'), b, goal),
        ...this.all(this.all([draft], a, 'fails'), c, goal),
      ]);
    }
    return this.search(draft, node, goal, value === undefined);
  }

  /** For a comparison or a sum: tries likely values of each input in it, and then of each pair. */
  private search(draft: Draft, node: Value, goal: Goal, mayCome: boolean): Draft[] {
    const names = this.knowledge.inputsOf(node).filter((name) => this.knowledge.isFree(name));
    const options = names.map((name) => changesFor(this.knowledge, draft, node, name));
    const attempt = (change: Change, cost: number): Draft[] => {
      const next = ++this.trials <= MOST_TRIALS ? this.changed(draft, change, cost) : undefined;
      const value = next?.valueOf(node);
      if (!next || (value !== undefined && !meets(value, goal))) return [];
      return [value === undefined ? { ...next, cost: next.cost + COST_OF_WAITING } : next];
    };
    const firstThatWorks = (changes: readonly Change[], cost: number): Draft[] => {
      for (const change of changes) for (const found of attempt(change, cost)) return [found];
      return [];
    };

    const singles = options.flatMap((changes) => firstThatWorks(changes, 1));
    if (mayCome)
      return cheapest([
        { ...draft, cost: draft.cost + COST_OF_WAITING },
        ...(goal === 'fails' ? [] : singles),
      ]);
    if (singles.length > 0) return cheapest(singles);
    for (let first = 0; first < options.length; first++) {
      for (const others of options.slice(first + 1)) {
        const pairs = options[first]
          .slice(0, 4)
          .flatMap((one) => others.slice(0, 4).map((other) => [...one, ...other]));
        for (const found of firstThatWorks(pairs, 2)) return [found];
      }
    }
    return [];
  }
}
