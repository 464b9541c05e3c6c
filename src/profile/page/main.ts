import { byId, element, fill } from '../../viewer/client/dom.js';
import { unpack } from '../../viewer/client/unpack.js';
import { CAVEAT, type EntityProfile } from '../report.js';
import { clipText, cubesText, figure, plural, savingInWorst } from '../wording.js';
import type { PageData } from '../write-files.js';
import { entityView } from './entity.js';
import { sortableTable, workColumns, type Column } from './table.js';

async function readReport(): Promise<PageData> {
  return (await unpack(byId('report').textContent.trim()).json()) as PageData;
}

function rankingColumns({ entities, budget = Infinity }: PageData): Column<EntityProfile>[] {
  return [
    {
      title: 'Entity',
      value: ({ id }) => id,
      cell: ({ id, kind }) =>
        element('button', '', id, element('span', 'dim', kind === 'attachable' ? ' attachable' : '')),
    },
    {
      title: 'Worst',
      hint: 'Operations a frame in the heaviest state',
      value: ({ opsPerFrame }) => opsPerFrame,
      cell: ({ opsPerFrame }) =>
        element('b', opsPerFrame > budget ? 'bad' : '', figure(Math.round(opsPerFrame))),
    },
    ...workColumns(({ worst }: EntityProfile) => worst, entities[0]?.opsPerFrame),
    {
      title: 'Resting',
      hint: 'Operations a frame with nothing going on',
      value: ({ resting }) => Math.round(resting.opsPerFrame),
    },
    {
      title: 'Can save',
      hint: 'What the advice takes off the worst state',
      value: (entity) => Math.round(savingInWorst(entity)),
    },
    { title: 'Bones', value: ({ worst }) => worst.bones },
    { title: 'Cubes', value: ({ worst }) => worst.cubes, cell: ({ worst }) => cubesText(worst) },
    {
      title: 'Bake ms',
      hint: "bonebake's own time for all the clips",
      value: ({ bakeMs }) => Math.round(bakeMs),
    },
    { title: 'Worst state', value: ({ worst }) => clipText(worst).replace(/^controller\//, '') },
  ];
}

function show(data: PageData): void {
  const { inputs, entities, budget } = data;
  document.title = `${inputs.join(', ')} - bonebake profile`;
  byId('inputs').textContent = inputs.join(', ');
  byId('caveat').textContent = CAVEAT;
  const { table, lines } = sortableTable(rankingColumns(data), entities, 1);
  byId('ranking').append(table);

  const anchorOf = ({ id, kind }: EntityProfile): string =>
    `#${kind}=${encodeURIComponent(id.replace(/\p{Cs}/gu, '?'))}`;
  const showChosen = (): void => {
    const chosen = entities.find((entity) => anchorOf(entity) === location.hash) ?? entities.at(0);
    for (const [entity, line] of lines) line.ariaCurrent = String(entity === chosen);
    fill(byId('entity'), chosen ? entityView(chosen) : []);
  };
  for (const [entity, line] of lines) {
    line.title = `${entity.id}\n${entity.worst.clip}`;
    line.addEventListener('click', () => (location.hash = anchorOf(entity)));
  }
  addEventListener('hashchange', showChosen);
  showChosen();
  table.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });

  const filter = byId<HTMLInputElement>('filter');
  const applyFilter = (): void => {
    const wanted = filter.value.trim().toLowerCase();
    const shown = new Set(entities.filter(({ id }) => id.toLowerCase().includes(wanted)));
    for (const [entity, line] of lines) line.hidden = !shown.has(entity);
    const over = [...shown].filter(({ opsPerFrame }) => opsPerFrame > (budget ?? Infinity)).length;
    const verdict = budget === undefined ? '' : `, ${figure(over)} over the budget of ${figure(budget)}`;
    byId('count').textContent = plural(shown.size, 'entity', 'entities') + verdict;
  };
  filter.addEventListener('input', applyFilter);
  applyFilter();
}

readReport().then(show, () => {
  byId('caveat').textContent = 'The report in this file could not be read. It may have been cut short.';
});
