import type { Clip, ClipEvent } from '../../../runtime/index.js';
import type { Note } from '../../site-data.js';
import { byId, copyOnClick, element, fill, rounded } from '../dom.js';

const TIMINGS: Readonly<Record<Clip['timing'], string>> = {
  given: 'as asked for',
  still: 'nothing moves',
  once: 'until it ends',
  period: 'one period of all that moves',
  'main-period': 'one period of the main motion',
  open: 'the motion never repeats',
};
const UNITS = { position: ' units', rotation: '°', scale: '' };
/** Past this many events the list is cut short. */
const MAX_EVENTS = 300;
/** How long an event stays lit after its time, in seconds. */
const EVENT_GLOW = 0.2;

/** The facts of the chosen clip, the inputs behind it, and its events. */
export class Details {
  private rows: { time: number; row: HTMLElement }[] = [];
  private inputs: Clip['inputs'] = {};

  constructor(private readonly onSeek: (time: number) => void) {
    copyOnClick(byId('copy-inputs'), () => asArguments(this.inputs));
  }

  show(clip: Clip | undefined): void {
    fill(
      byId('facts'),
      clip ? factsOf(clip).flatMap(([name, value]) => [element('dt', '', name), value]) : [],
    );

    this.inputs = clip?.inputs ?? {};
    const inputs = Object.entries(this.inputs);
    fill(
      byId('inputs'),
      inputs.map(([name, value]) =>
        element('li', '', name, element('span', 'dim', ' = '), element('b', '', value)),
      ),
    );
    byId('copy-inputs').hidden = inputs.length === 0;

    const events = clip?.events ?? [];
    this.rows = events
      .slice(0, MAX_EVENTS)
      .map((event) => ({ time: event.time, row: this.seekingRow(event) }));
    fill(
      byId('events'),
      this.rows.map(({ row }) => row),
    );
    const count = events.length > MAX_EVENTS ? `first ${MAX_EVENTS} of ${events.length}` : `${events.length}`;
    byId('event-count').textContent = count;
  }

  showNotes(notes: readonly Note[]): void {
    byId('notes-section').hidden = notes.length === 0;
    byId('note-count').textContent = `${notes.length}`;
    fill(
      byId('notes'),
      notes.map(({ severity, message }) => element('li', severity, message)),
    );
  }

  update(now: number): void {
    for (const { time, row } of this.rows)
      row.classList.toggle('now', now >= time && now < time + EVENT_GLOW);
  }

  private seekingRow(event: ClipEvent): HTMLElement {
    const row = eventRow('button', event);
    row.addEventListener('click', () => this.onSeek(event.time));
    return row;
  }
}

export function eventRow(tag: 'button' | 'div', { time, type, name, locator }: ClipEvent): HTMLElement {
  const what = element('span', 'name', name, element('span', 'dim', locator ? ` at ${locator}` : ''));
  const row = element(
    tag,
    `event ${type}`,
    element('span', 'aside', time.toFixed(2)),
    what,
    element('span', 'tag', type),
  );
  row.title = name;
  return row;
}

function factsOf(clip: Clip): [string, HTMLElement][] {
  const fact = (text: string, tone = '', more = '') =>
    element('dd', '', element('span', tone, text), element('small', 'dim', more));
  const frames = clip.frameCount === 1 ? '1 frame' : `${clip.frameCount} frames`;
  const facts: [string, HTMLElement][] = [
    ['Length', fact(`${rounded(clip.duration, 3)} s, ${frames}`, '', TIMINGS[clip.timing])],
    ['Plays', fact(clip.loop === true ? 'in a loop' : clip.loop ? 'once, then holds' : 'once')],
  ];
  if (clip.seamless) facts.push(['Seam', fact('none', 'good')]);
  if (clip.seamless === false) {
    const { seam } = clip;
    const where = seam && `${seam.channel} of ${seam.bone || 'the whole model'}`;
    const what = seam ? jumpOf(seam) : clip.timing === 'open' ? 'never repeats' : 'jumps';
    facts.push(['Seam', fact(what, 'warning', where)]);
  }
  if (clip.reached !== undefined) {
    const state = clip.reached
      ? fact('reached', 'good')
      : fact('not reached', 'warning', clip.unreachedBecause);
    facts.push(['State', state]);
  }
  if (clip.warmup > 0) facts.push(['Warm-up', fact(`${rounded(clip.warmup)} s`)]);
  return facts;
}

function jumpOf({ channel, gap }: NonNullable<Clip['seam']>): string {
  return channel === 'visible'
    ? 'a part comes or goes'
    : `jumps by ${Number(gap.toPrecision(3))}${UNITS[channel]}`;
}

/** For a POSIX shell. */
export function asArguments(inputs: Clip['inputs']): string {
  return Object.entries(inputs)
    .map(([name, value]) => `--set '${`${name}=${value}`.replaceAll("'", `'\\''`)}'`)
    .join(' ');
}
