import type { Cache, Clip } from '../../../runtime/index.js';
import type { SiteEntry } from '../../site-data.js';
import { byId, element, rounded } from '../dom.js';
import { Search } from '../search.js';
import { ListBox, type Choice } from './list-box.js';

const KIND_ORDER = ['scenario', 'controller', 'animation'];
const kindOf = ({ name }: Clip) => KIND_ORDER.indexOf(name.split('/')[0]);
const countText = (found: number, total: number) => (found === total ? `${total}` : `${found} of ${total}`);

export interface BrowserListener {
  onEntity(entry: SiteEntry): void;
  onClip(name: string): void;
}

/** The search box, and the lists of entities and clips that it narrows. */
export class Browser {
  readonly entities: ListBox;
  readonly clips: ListBox;
  private readonly box = byId<HTMLInputElement>('search');
  private cache?: Cache;

  constructor(
    private entries: readonly SiteEntry[],
    listener: BrowserListener,
  ) {
    const choose = (key: string) => listener.onEntity(this.entries.find((entry) => keyOf(entry) === key)!);
    this.entities = new ListBox(byId('entities'), choose);
    this.clips = new ListBox(byId('clips'), listener.onClip);
    this.box.addEventListener('input', () => this.list());
    this.box.addEventListener('keydown', (event) => {
      const [first] = this.entities.keys;
      if ((event.key !== 'Enter' && event.key !== 'ArrowDown') || first === undefined) return;
      event.preventDefault();
      byId('entities').focus();
      choose(first);
    });
    this.list();
  }

  /** Whether the search lets this clip through. */
  lists(entry: SiteEntry, clip: string): boolean {
    return entry.clips.includes(clip) && new Search(this.box.value).matchesClip(entry.id, clip);
  }

  showEntities(entries: readonly SiteEntry[]): void {
    this.entries = entries;
    this.list();
  }

  showClipsOf(cache: Cache | undefined): void {
    this.cache = cache;
    this.listClips(new Search(this.box.value));
  }

  private list(): void {
    const search = new Search(this.box.value);
    const found = search.entities(this.entries);
    this.entities.show(found.map(entityChoice));
    byId('entity-count').textContent = countText(found.length, this.entries.length);
    this.listClips(search);
  }

  private listClips(search: Search): void {
    const { id = '', clips = [] } = this.cache ?? {};
    const found = clips
      .filter(({ name }) => search.matchesClip(id, name))
      .sort((a, b) => kindOf(a) - kindOf(b));
    this.clips.show(found.map(clipChoice));
    byId('clip-count').textContent = countText(found.length, clips.length);
  }
}

/** An entity and an attachable may share an id. */
export function keyOf({ id, kind }: SiteEntry): string {
  return kind === 'attachable' ? `${id} (attachable)` : id;
}

function entityChoice(entry: SiteEntry): Choice {
  const cut = entry.id.indexOf(':') + 1;
  const name = element('span', 'name', element('span', 'dim', entry.id.slice(0, cut)), entry.id.slice(cut));
  return {
    key: keyOf(entry),
    content: entry.kind === 'attachable' ? [name, element('span', 'tag', 'attachable')] : [name],
  };
}

function clipChoice({ name, duration, frameCount, reached }: Clip): Choice {
  // The short name of an animation may hold a slash of its own.
  const [, group = '', rest = name] = /^(controller\/[^/]*|[^/]*)\/(.*)$/s.exec(name) ?? [];
  const content = [element('span', 'name', rest)];
  if (reached === false) content.push(element('span', 'tag warning', 'not reached'));
  content.push(element('span', 'aside', frameCount > 1 ? `${rounded(duration)} s` : 'still'));
  return { key: name, group, content };
}
