import { asList, asObject } from '../../json/parse.js';
import type { Expression, Molang, Place } from '../../model.js';
import { childPlace } from '../../place.js';
import { textOf, type Entry, type Project } from './project.js';

const NAMESPACES = new Map([
  ['q', 'query'],
  ['v', 'variable'],
  ['t', 'temp'],
  ['c', 'context'],
]);
const KEYWORDS = new Set(['true', 'false', 'this', 'return', 'break', 'continue', 'loop', 'for_each']);
/** The editor supplies these itself, whatever a placeholder says. */
const CLOCKS = new Set(['query.anim_time', 'query.life_time', 'query.delta_time']);

/** A string or a number, which is passed over, or else a name and the `=` that assigns it. */
const TOKEN = /'[^']*'|\.?\d[\w.]*|([a-z_][\w.]*)(\s*=(?!=))?/gi;
const LINE = /^\s*([a-z_][\w.]*)\s*(?:\(([^()]*)\)\s*)?=/i;
const BUTTON = /^(?:slider|toggle|impulse)\(\s*['"]?([^'",)]*)/;
/** Placeholders may name each other, so writing them out could double a text at every level. */
const MOST_WRITTEN_OUT = 1_000_000;
const DEEPEST = 32;
/** The linker follows a chain of them on the stack. */
const MOST_PLACEHOLDERS = 500;

/**
 * The values that a project gives to queries and variables for its preview. They become the inputs' resting values,
 * which `--set` outranks. An input has one value a frame, so one that follows `query.anim_time` is written out where
 * it is read.
 */
export class Placeholders {
  /** By canonical name, in Molang that the game could read. */
  readonly values = new Map<string, Expression>();
  private readonly writtenOut = new Map<string, string | undefined>();
  private room = MOST_WRITTEN_OUT;

  constructor(private readonly project: Project) {
    const { json } = project;
    const buttons = new Map(
      asList(json.variable_placeholder_buttons).map((each) => [asObject(each).id, asObject(each).value]),
    );
    const key = textOf(json.variable_placeholders)
      ? 'variable_placeholders'
      : 'animation_variable_placeholders';
    for (const line of linesOf(project, key)) {
      const [head, written, args] = LINE.exec(line.text) ?? [];
      if (!head) continue;
      const name =
        fullName(written) + (args?.trim() ? `(${args.split(',').map(asArgument).join(', ')})` : '');
      const value = withoutSemicolons(line.text.slice(head.length));
      if (!value || CLOCKS.has(name) || written.toLowerCase() === 'time') continue;
      if (this.values.size === MOST_PLACEHOLDERS) {
        const message = `only the first ${MOST_PLACEHOLDERS} variable placeholders are read`;
        project.reader.warn('unsupported-feature', message, line.place);
        break;
      }
      const button = BUTTON.exec(value)?.[1];
      const text =
        button === undefined ? replaceNames(value, withNamespace) : String(Number(buttons.get(button)) || 0);
      this.values.set(name, {
        text,
        place: line.place,
        start: line.start + line.text.indexOf(value, head.length),
      });
    }
  }

  /** As `Reader.molang`. */
  molang(value: unknown, parent: Place, key: string): Molang | undefined {
    const molang = this.project.reader.molang(value, parent, key);
    return typeof molang === 'object' ? this.resolve(molang) : molang;
  }

  /** The lines of a script, which a project keeps in one string. */
  lines(entry: Entry, key: string): Expression[] {
    return linesOf(entry, key).map((line) => (line.text.includes('=') ? this.resolve(line) : line));
  }

  private resolve(expression: Expression): Expression {
    const hadRoom = this.room >= 0;
    const text = this.writeOut(expression.text, 0);
    if (hadRoom && this.room < 0) {
      const message =
        'the variable placeholders that follow query.anim_time are too long to write out; from here on they stand still';
      this.project.reader.warn('unsupported-feature', message, expression.place);
    }
    return text === expression.text ? expression : { ...expression, text };
  }

  private writeOut(text: string, depth: number): string {
    if (this.values.size === 0 && !/(^|[^\w.])time\b/i.test(text)) return text;
    const assigned = new Set<string>();
    for (const [, name, assigns] of text.matchAll(TOKEN)) if (assigns) assigned.add(fullName(name));
    return replaceNames(text, (written) => {
      if (assigned.has(fullName(written))) return written;
      if (written.toLowerCase() === 'time') return withNamespace(written);
      const inline = this.inlineOf(fullName(written), depth);
      return inline !== undefined && (this.room -= inline.length) >= 0 ? inline : written;
    });
  }

  /** The text of a placeholder that cannot be an input. */
  private inlineOf(name: string, depth: number): string | undefined {
    const value = this.values.get(name);
    if (!value || depth > DEEPEST) return undefined;
    if (!this.writtenOut.has(name)) {
      // One that names itself finds this.
      this.writtenOut.set(name, undefined);
      const text = this.writeOut(value.text, depth + 1);
      if (name.startsWith('temp.') || /\b(q|query)\.anim_time\b/i.test(text))
        this.writtenOut.set(name, `(${text})`);
    }
    return this.writtenOut.get(name);
  }
}

function linesOf({ json, place }: Entry, key: string): (Expression & { start: number })[] {
  return [...(textOf(json[key]) ?? '').matchAll(/\S.*/g)].map((line) => ({
    text: line[0].trimEnd(),
    place: childPlace(place, key),
    start: line.index,
  }));
}

function withoutSemicolons(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t;'.includes(text[end - 1])) end--;
  return text.slice(0, end).trimStart();
}

function replaceNames(text: string, replace: (written: string) => string): string {
  return text.replace(TOKEN, (token, name?: string, assigns = '') =>
    name ? replace(name) + assigns : token,
  );
}

/** A bare name is a variable, but for `time`, which is the timeline's. */
function withNamespace(written: string): string {
  const name = written.toLowerCase();
  if (name === 'time') return 'query.life_time';
  return name.includes('.') || KEYWORDS.has(name) ? written : `variable.${name}`;
}

function fullName(written: string): string {
  const name = written.toLowerCase();
  const dot = name.indexOf('.');
  if (dot < 0) return `variable.${name}`;
  return (NAMESPACES.get(name.slice(0, dot)) ?? name.slice(0, dot)) + name.slice(dot);
}

function asArgument(written: string): string {
  const text = written.trim();
  return Number.isNaN(Number(text)) ? text : String(Number(text));
}
