import { element, fill } from '../dom.js';

export interface Choice {
  readonly key: string;
  readonly content: readonly (Node | string)[];
  /** A heading stands above each run of choices of one group. */
  readonly group?: string;
  readonly depth?: number;
}

const PAGE = 10;
const STEPS: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -PAGE,
  PageDown: PAGE,
  Home: -Infinity,
  End: Infinity,
};
/** Deeper choices are indented no further. */
const MAX_DEPTH = 10;

/** A list with one stop for the Tab key, whose selection follows the arrow keys. */
export class ListBox {
  private rows = new Map<string, HTMLElement>();
  private selected?: string;

  constructor(
    private readonly list: HTMLElement,
    private readonly onChoose: (key: string) => void,
  ) {
    list.addEventListener('keydown', (event) => {
      if (!Object.hasOwn(STEPS, event.key)) return;
      event.preventDefault();
      this.step(STEPS[event.key]);
    });
  }

  get keys(): string[] {
    return [...this.rows.keys()];
  }

  show(choices: readonly Choice[]): void {
    this.rows = new Map();
    const nodes = choices.flatMap(({ key, content, group, depth = 0 }, index) => {
      const row = element('div', 'choice', ...content);
      row.id = `${this.list.id}-${index}`;
      row.title = key;
      row.setAttribute('role', 'option');
      row.style.setProperty('--depth', String(Math.min(depth, MAX_DEPTH)));
      row.addEventListener('click', () => this.onChoose(key));
      this.rows.set(key, row);
      return group && group !== choices[index - 1]?.group ? [element('div', 'group', group), row] : [row];
    });
    fill(this.list, nodes);
    this.list.scrollTop = 0;
    this.select(this.selected);
  }

  select(key: string | undefined): void {
    this.rowOf(this.selected)?.removeAttribute('aria-selected');
    this.selected = key;
    const row = this.rowOf(key);
    if (!row) return this.list.removeAttribute('aria-activedescendant');
    row.setAttribute('aria-selected', 'true');
    this.list.setAttribute('aria-activedescendant', row.id);
    // Not scrollIntoView, which would move the whole page on a narrow screen.
    const { scrollTop, clientHeight } = this.list;
    const lowest = row.offsetTop + 2 * row.offsetHeight - clientHeight;
    this.list.scrollTop = Math.min(Math.max(scrollTop, lowest), row.offsetTop - row.offsetHeight);
  }

  step(by: number): void {
    const { keys } = this;
    const from = keys.findIndex((key) => key === this.selected);
    const key = keys[Math.min(Math.max(from + by, 0), keys.length - 1)];
    if (key !== undefined && key !== this.selected) this.onChoose(key);
  }

  private rowOf(key: string | undefined): HTMLElement | undefined {
    return key === undefined ? undefined : this.rows.get(key);
  }
}
