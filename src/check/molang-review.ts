import { warning, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import type { Limits } from '../diagnostics/limits.js';
import { lineAt, splitScript, type Piece } from '../link/script-pieces.js';
import { diagnoseProblem } from '../molang/diagnose.js';
import { MATH_FUNCTIONS } from '../molang/functions.js';
import { KNOWN_QUERIES } from '../molang/known-queries.js';
import { rulesOf } from '../molang/rules.js';
import { childrenOf, type Node, type Problem } from '../molang/syntax.js';
import { templateFor, type Template } from '../molang/templates.js';
import type { Script, Version } from '../pack/model.js';
import { locateExpression } from '../pack/place.js';
import { gameWordHint } from '../util/did-you-mean.js';
import { queryFaults } from './query-rules.js';
import type { Owner } from './schemas/visit.js';

const MATH_NAMES = ['math.pi', ...MATH_FUNCTIONS.keys()];
const NAMING = new Set<Node['kind']>(['name', 'assign', 'for_each', 'element']);

/** The expressions that were found to hold nothing to note, with the version that they were judged for. */
const plainTemplates = new WeakMap<Template, Version>();

/** One use of a name in Molang. */
export interface Use {
  /** In lower case, with its namespace. */
  readonly name: string;
  readonly lines: Script;
  /** Into the lines, joined. */
  readonly offset: number;
}

export function locateUse({ lines, offset }: Omit<Use, 'name'>): Location {
  const line = lineAt(lines, offset);
  return locateExpression(line.expression, line.offset);
}

/** Parses all the Molang of one definition, and notes what it gets wrong and which names it uses. */
export class MolangReview {
  readonly diagnostics: Diagnostic[] = [];
  /** The entity's own variables, and temps, where no `??` guards them. */
  readonly reads: Use[] = [];
  readonly assigned = new Set<string>();
  readonly assignedOnHolder = new Set<string>();
  /** Geometries, textures, materials and arrays. */
  readonly resources: Use[] = [];

  constructor(private readonly limits: Limits) {}

  add(script: Script, owner: Owner): void {
    if (script.length === 1 && script[0].text.trim() === '' && script[0].place.file.dialect !== 'mod') {
      const message = 'the game refuses empty Molang; it counts as absent';
      this.diagnostics.push(warning('molang-dialect', message, locateExpression(script[0], 0)));
    }
    if (script.length > 1) for (const piece of splitScript(script)) this.addPiece(piece, owner);
    else if (script[0].text.trim() !== '') this.addPiece({ whole: script[0], lines: script }, owner);
  }

  private addPiece({ whole, lines }: Piece, owner: Owner): void {
    const { file } = whole.place;
    const template = templateFor(whole.text, rulesOf(file), this.limits.molangDepth);
    if (plainTemplates.get(template) === file.molangVersion) return;
    const { root, problems } = template.parsed;
    const faults = this.diagnostics.length;
    let hasNames = false;
    for (const problem of problems) this.report(problem, whole.text, lines);

    const assign = (name: string) => {
      if (owner !== 'particle') (owner === 'holder' ? this.assignedOnHolder : this.assigned).add(name);
    };
    const walk = (node: Node, mayBeUnset: boolean): void => {
      const offset = template.offsetOf(node.start);
      hasNames ||= NAMING.has(node.kind);
      switch (node.kind) {
        case 'name':
          if (node.namespace === 'variable' || node.namespace === 'temp') {
            if (owner === 'entity' && !mayBeUnset) this.reads.push({ name: node.name, lines, offset });
          } else if (node.namespace !== 'context') this.resources.push({ name: node.name, lines, offset });
          return;
        case 'assign':
          assign(node.target.name);
          return walk(node.value, mayBeUnset);
        case 'coalesce':
          walk(node.left, true);
          return walk(node.right, mayBeUnset);
        case 'arrow':
          walk(node.owner, mayBeUnset);
          return walk(node.target, true);
        case 'for_each':
          assign(node.target.name);
          break;
        case 'element':
          this.resources.push({ name: node.array, lines, offset });
          break;
        case 'query':
          if (file.dialect === 'mod') break;
          this.diagnostics.push(...queryFaults(node, file.molangVersion, () => locateUse({ lines, offset })));
      }
      for (const child of childrenOf(node)) walk(child, mayBeUnset);
    };
    walk(root, false);
    if (!hasNames && this.diagnostics.length === faults) plainTemplates.set(template, file.molangVersion);
  }

  /** In a bake's words, and with the nearest match for a name. */
  private report(problem: Problem, text: string, lines: Script): void {
    const { code, offset } = problem;
    const diagnostic = diagnoseProblem(problem, this.limits, locateUse({ lines, offset }));
    this.diagnostics.push({ ...diagnostic, message: diagnostic.message + hintAt(code, text.slice(offset)) });
  }
}

function hintAt(code: Problem['code'], rest: string): string {
  const [, namespace = '', name] = /^(\w+)\.(\w+)/.exec(rest.toLowerCase()) ?? [];
  if (code === 'unknown-query') return gameWordHint(`query.${name}`, KNOWN_QUERIES);
  const isUnknownFunction = namespace === 'math' && !MATH_NAMES.includes(`math.${name}`);
  return code === 'molang-syntax' && isUnknownFunction ? gameWordHint(`math.${name}`, MATH_NAMES) : '';
}
