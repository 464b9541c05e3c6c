import type { Cache, Clip } from '../../runtime/index.js';
import type { SiteEntry, SiteIndex } from '../site-data.js';
import { formatAddress, parseAddress, type Address } from './address.js';
import { byId, element, fill } from './dom.js';
import { loadEntity } from './load.js';
import { BoneList } from './panels/bones.js';
import { Browser, keyOf } from './panels/browser.js';
import { Curves } from './panels/curves.js';
import { Details } from './panels/details.js';
import { Transport } from './panels/transport.js';
import { Playback } from './playback.js';
import { moves, PosedClip, type PosedBone } from './posed-clip.js';
import { Viewport } from './scene/viewport.js';
import { listenForShortcuts } from './shortcuts.js';

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 150;
/** After a longer gap, as when the tab was hidden, the clip goes on from where it was. */
const MAX_STEP_SECONDS = 0.25;
const NO_CUBES = 'This entity has no cubes to draw. Its diagnostics may say why.';
const NO_WEBGL = 'This browser has no WebGL, so the model cannot be drawn.';

/** Shows what stands in the way of a full picture, or with no arguments clears that. */
export function notify(...messages: (string | undefined)[]): void {
  fill(
    byId('notices'),
    messages.flatMap((message) => (message ? [element('p', '', message)] : [])),
  );
}

/** Holds the selection, and keeps the panels, the viewport and the address in step with it. */
export class App {
  private readonly playback = new Playback();
  private readonly viewport: Viewport;
  private readonly browser: Browser;
  private readonly transport = new Transport(this.playback, () => this.changed());
  private readonly boneList = new BoneList((key) => this.chooseBone(key));
  private readonly details = new Details((time) => this.seek(time));
  private readonly curves = new Curves((progress) => {
    this.playback.seekFrame(Math.round(progress * this.playback.lastFrame));
    this.changed();
  });

  private entry?: SiteEntry;
  private cache?: Cache;
  private posed?: PosedClip;
  private bone?: PosedBone;
  /** The bone that the user chose. Without one, the curves show the first that moves. */
  private chosenBone?: string;
  /** Counts the entities asked for, so that a slow one never replaces a later choice. */
  private request = 0;
  private loading?: Promise<unknown>;
  private drawing?: number;
  private lastDrawn?: number;
  private addressing?: number;

  constructor(private readonly catalog: SiteIndex) {
    this.viewport = new Viewport({
      onChange: () => this.redraw(),
      onPick: ({ key }) => this.chooseBone(key),
    });
    this.browser = new Browser(catalog, {
      onEntity: (entry) => this.chooseEntity(entry),
      onClip: (name) => this.chooseClip(name),
    });
    listenForShortcuts(this.browser);
    // The event's own address, since a pending update of ours may have replaced the location by now.
    window.addEventListener('hashchange', ({ newURL }) => this.followAddress(new URL(newURL).hash));
    this.followAddress(location.hash);
  }

  private followAddress(hash: string): void {
    clearTimeout(this.addressing);
    const address = parseAddress(hash);
    const { entities } = this.catalog;
    const named =
      entities.find((entry) => keyOf(entry) === address.entity) ??
      entities.find(({ id }) => id === address.entity);
    const entry = named ?? entities[0];
    if (!entry) return notify('There are no entities to show.');
    const isKnown = named || address.entity === undefined;
    this.playback.playing = !matchMedia('(prefers-reduced-motion: reduce)').matches;
    void this.open(entry, address, isKnown ? undefined : `There is no entity named ${address.entity}.`);
  }

  /** Stays on the clip of the same name, which makes entities easy to compare. */
  private chooseEntity(entry: SiteEntry): void {
    const clip = this.posed?.clip.name;
    void this.open(entry, clip !== undefined && this.browser.lists(entry, clip) ? { clip } : {});
  }

  private async open(entry: SiteEntry, address: Address, notice?: string): Promise<void> {
    const request = ++this.request;
    clearTimeout(this.addressing);
    this.browser.entities.select(keyOf(entry));
    document.body.setAttribute('aria-busy', 'true');
    // One at a time, so that running down the list loads only where it stops.
    await this.loading;
    if (request !== this.request) return;
    const { cache, model, lacks, notes } = await (this.loading = loadEntity(entry));
    if (request !== this.request) return;
    document.body.removeAttribute('aria-busy');

    this.entry = entry;
    this.cache = cache;
    this.viewport.setModel(model);
    this.browser.showClipsOf(cache);
    this.details.showNotes(notes);
    byId('entity-name').textContent = entry.id;
    document.title = `${entry.id} · bonebake`;

    const named = address.clip === undefined ? undefined : cache?.clip(address.clip);
    const unknownClip =
      cache && address.clip && !named ? `There is no clip named ${address.clip}.` : undefined;
    notify(
      notice ?? unknownClip,
      lacks ?? (model?.isEmpty ? NO_CUBES : undefined),
      this.viewport.canDraw ? undefined : NO_WEBGL,
    );
    this.chosenBone = address.bone;
    this.showClip(named ?? cache?.clip(this.browser.clips.keys[0]) ?? cache?.clips[0]);
    if (address.time !== undefined) this.seek(address.time);
  }

  private chooseClip(name: string): void {
    // A one-shot that ran out is paused, but not by the user.
    if (!this.playback.repeat && this.playback.progress === 1) this.playback.playing = true;
    this.showClip(this.cache?.clip(name));
  }

  private showClip(clip: Clip | undefined): void {
    this.posed = clip && this.cache && new PosedClip(this.cache, clip);
    this.playback.load(clip);
    if (this.posed) this.viewport.setClip(this.posed);
    this.browser.clips.select(clip?.name);
    this.transport.show(clip);
    this.details.show(clip);
    this.boneList.showBonesOf(this.posed);
    byId('clip-name').textContent = clip?.name ?? '';
    this.chooseBone(this.chosenBone);
  }

  private chooseBone(key: string | undefined): void {
    const bones = this.posed?.bones ?? [];
    this.chosenBone = key;
    this.bone = bones.find((bone) => bone.key === key) ?? bones.find(moves) ?? bones[0];
    this.boneList.select(this.bone?.key);
    this.curves.show(this.bone);
    this.changed();
  }

  private seek(time: number): void {
    this.playback.seek(time);
    this.changed();
  }

  private changed(): void {
    this.redraw();
    clearTimeout(this.addressing);
    this.addressing = window.setTimeout(() => {
      const { entry, posed, chosenBone, playback } = this;
      const time = playback.playing ? undefined : playback.time;
      const address = { entity: entry && keyOf(entry), clip: posed?.clip.name, bone: chosenBone, time };
      history.replaceState(null, '', formatAddress(address));
    }, ADDRESS_DELAY_MS);
  }

  /** Frames are drawn only while something changes. */
  private redraw(): void {
    this.drawing ??= requestAnimationFrame((now) => {
      const { playback } = this;
      this.drawing = undefined;
      playback.advance(Math.min((now - (this.lastDrawn ?? now)) / 1000, MAX_STEP_SECONDS));
      this.lastDrawn = playback.isMoving ? now : undefined;

      this.posed?.seek(playback.time);
      this.viewport.draw(playback.time, this.bone?.key === this.chosenBone ? this.bone : undefined);
      this.transport.update();
      this.curves.update(playback.progress);
      this.details.update(playback.time);
      if (playback.isMoving) this.redraw();
    });
  }
}
