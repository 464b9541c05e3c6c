import type { Template } from '../../molang/templates.js';
import type { Animation, Entity, Expression, Place } from '../../pack/model.js';
import { childPlace, locate, locateExpression } from '../../pack/place.js';
import { sum } from '../../util/lists.js';
import type { BoneChannel } from '../channels.js';
import type { Counts } from '../meter.js';
import type { AdviceKind, Edit } from '../report.js';
import type { Sites } from '../sites.js';

/** What an adviser has to go on. */
export interface Evidence {
  readonly entity: Entity;
  readonly sites: Sites;
  readonly animations: readonly Animation[];
  /** Every expression that ran in some clip, and that no earlier proposal removes. */
  readonly expressions: Set<Expression>;
  /** Every expression that assigns, whether it ran or not. */
  readonly assigners: readonly Expression[];
  /** The counts of every clip, the worst one first. */
  readonly clips: readonly Counts[];
  readonly isMissing: (bone: string) => boolean;
  /** Its tree is good until the next call. */
  readonly templateOf: (expression: Expression) => Template;
}

/** One change. No two touch the same text, so their savings add up. */
export interface Proposal {
  readonly kind: AdviceKind;
  readonly place: Place;
  /** Those that it edits. */
  readonly definitions: readonly { readonly id: string; readonly place: Place }[];
  /** Whether the edits would harm another entity that uses the same definitions. */
  readonly suitsOnlyThisEntity?: boolean;
  /** Only on demand, since it finds lines. */
  spellOut(): { readonly message: string; readonly edits: readonly Edit[] };
  savingIn(counts: Counts): number;
}

export const operationsOf = (expressions: readonly Expression[], counts: Counts): number =>
  sum(expressions, ({ place }) => counts.expressions.get(place)?.operations ?? 0);

export const timesPosed = ({ place }: Animation, counts: Counts): number => counts.posed.get(place) ?? 0;

export function replaceText(expression: Expression, span: { start: number; end: number }, to: string): Edit {
  const { file, line, column, path } = locateExpression(expression, span.start);
  const from = expression.text.slice(span.start, span.end);
  return { action: 'replace-text', file, line, column, path, offset: span.start, from, to };
}

/** Without `animation_length` the last key sets the length, so taking that key away has to pin it. */
export function keepLength({ length, place }: Animation, removed: readonly BoneChannel[]): Edit[] {
  const setsLength = ({ channel }: BoneChannel) =>
    channel.form === 'keys' && channel.keys.at(-1)!.time === length;
  if (length === 0 || !removed.some(setsLength)) return [];
  const own = locate(childPlace(place, 'animation_length'));
  // A place that the file lacks is given the position of its parent.
  const parent = locate(place);
  const isWritten = own.line !== parent.line || own.column !== parent.column;
  return isWritten ? [] : [{ action: 'set', ...own, value: length }];
}
