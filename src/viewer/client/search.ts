import type { SiteEntry } from '../site-data.js';

/** Every word must occur in the entity's id or in the clip's name, in any case: `wolf sit`. */
export class Search {
  private readonly words: string[];

  constructor(text: string) {
    this.words = text.toLowerCase().split(/\s+/).filter(Boolean);
  }

  matchesClip(id: string, clip: string): boolean {
    const text = `${id} ${clip}`.toLowerCase();
    return this.words.every((word) => text.includes(word));
  }

  /** Those that match by their id alone come first. */
  entities(entries: readonly SiteEntry[]): SiteEntry[] {
    const byId = entries.filter(({ id }) => this.matchesClip(id, ''));
    const byClip = entries.filter(({ id, clips }) => clips.some((clip) => this.matchesClip(id, clip)));
    return [...new Set([...byId, ...byClip])];
  }
}
