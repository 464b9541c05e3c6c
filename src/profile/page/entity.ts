import { groupBy } from '../../util/lists.js';
import { element, fill } from '../../viewer/client/dom.js';
import type { Advice, ClipCost, ClipProfile, EntityProfile, ExpressionCost, Located } from '../report.js';
import {
  adviceNotes,
  adviceTotal,
  clipText,
  editText,
  factsOf,
  figure,
  modelText,
  placeText,
  plural,
} from '../wording.js';
import { flameGraph } from './flame.js';
import { sortableTable, workColumns, type Column } from './table.js';

const SOURCE: Column<Located> = {
  title: 'Expression',
  value: ({ where }) => where,
  cell: (each) =>
    element(
      'div',
      '',
      element('code', '', each.source),
      element('span', 'place', `${each.where} · ${placeText(each)}`),
    ),
};

const EXPRESSION_COLUMNS: readonly Column<ExpressionCost>[] = [
  { title: 'Operations', value: ({ opsPerFrame }) => opsPerFrame },
  SOURCE,
  { title: 'Evaluations', value: ({ evaluationsPerFrame }) => evaluationsPerFrame },
  {
    title: 'Costly calls',
    hint: 'Trigonometry, powers, roots, logarithms, remainders and random draws',
    value: ({ costlyCallsPerFrame }) => costlyCallsPerFrame,
  },
  { title: 'Loop passes', value: ({ loopPassesPerFrame }) => loopPassesPerFrame },
];

/** All that the page shows of the chosen entity. */
export function entityView(entity: EntityProfile): Node[] {
  const { advice, expressions, oneOff, clips, worst } = entity;
  const adviceLists = groupBy(advice, ({ clip }) =>
    clip === worst.clip ? `Advice${adviceTotal(entity)}` : 'Advice for other clips',
  );
  const clipColumns: Column<ClipCost>[] = [
    { title: 'Operations', value: ({ opsPerFrame }) => opsPerFrame },
    { title: 'Clip', value: clipText },
    ...workColumns((clip: ClipCost) => clip, clips[0].opsPerFrame),
  ];
  return [
    ...stateView(entity),
    ...[...adviceLists].flatMap(([title, list]) => [
      element('h3', '', title),
      ...list.map((each) => adviceView(each, worst)),
    ]),
    ...titled('Expressions in the worst state, for one frame', EXPRESSION_COLUMNS, expressions),
    ...titled(
      'Scripts that run once, and are no part of the figures above',
      [{ title: 'Operations', value: ({ opsPerRun }) => opsPerRun }, SOURCE],
      oneOff,
    ),
    ...titled('Every state and scenario, and each animation alone', clipColumns, clips),
  ];
}

function titled<Row>(title: string, columns: readonly Column<NoInfer<Row>>[], rows: readonly Row[]): Node[] {
  if (rows.length === 0) return [];
  return [element('h3', '', title), element('div', 'scroll', sortableTable(columns, rows, 0).table)];
}

function stateView({ id, file, line, worst, resting }: EntityProfile): Node[] {
  const body = element('div');
  const buttons = Object.entries({ 'Worst state': worst, Resting: resting }).map(([title, clip]) => {
    const button = element('button', '', `${title}: ${figure(clip.opsPerFrame)}`);
    button.addEventListener('click', () => {
      for (const each of buttons) each.ariaPressed = String(each === button);
      const graph = flameGraph({ ...clip, kind: 'entity', name: id, file, line, parts: clip.breakdown });
      fill(body, [...clipFacts(clip), clip.opsPerFrame > 0 ? graph : element('p', 'flame', 'Nothing runs.')]);
    });
    return button;
  });
  buttons[0].classList.add('end');
  buttons[0].click();
  return [element('div', 'toolbar', element('h2', '', id), ...buttons), body];
}

function clipFacts(clip: ClipProfile): Node[] {
  const inputs = Object.entries(clip.inputs).map(([name, value]) => `${name}=${value}`);
  const given = inputs.length > 0 ? [' with ', element('code', '', inputs.join(', '))] : [];
  return [
    element('p', '', clipText(clip), ...given),
    element('p', 'dim', `${factsOf(clip)} a frame; ${modelText(clip)}`),
  ];
}

function adviceView(advice: Advice, worst: ClipProfile): HTMLElement {
  const { saving, message, edits } = advice;
  const notes = [placeText(advice), ...adviceNotes(advice, worst)].join(' · ');
  const list = element('ul');
  const summary = element(
    'summary',
    '',
    element('b', 'good', `−${figure(saving)}`),
    element('span', '', message, element('span', 'place', notes)),
    element('span', 'dim', plural(edits.length, 'edit')),
  );
  fill(
    list,
    [...groupBy(edits, ({ file = '' }) => file)].flatMap(([file, own]) => [
      element('li', 'dim', file),
      ...own.map((edit) =>
        element('li', '', element('span', 'dim', `line ${edit.line}`), element('code', '', editText(edit))),
      ),
    ]),
  );
  return element('details', '', summary, list);
}
