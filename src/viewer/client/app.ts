import type { Cache, Clip } from '../../runtime/index.js';
import type { SiteEntry, SiteIndex } from '../site-data.js';
import { formatAddress, parseAddress, type Address } from './address.js';
import { byId, notify } from './dom.js';
import { LiveMode } from './live/mode.js';
import { loadEntity, type LiveFiles } from './load.js';
import { BoneList } from './panels/bones.js';
import { Browser, keyOf } from './panels/browser.js';
import { Curves } from './panels/curves.js';
import { Details } from './panels/details.js';
import { Transport } from './panels/transport.js';
import { Playback } from './playback.js';
import { bonesLeftUnplaced, moves, PosedClip, type PosedBone } from './posed-clip.js';
import { Viewport } from './scene/viewport.js';
import { listenForShortcuts } from './shortcuts.js';

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 150;
/** After a longer gap, as when the tab was hidden, the clip goes on from where it was. */
const MAX_STEP_SECONDS = 0.25;
const NO_CUBES = 'This entity has no cubes to draw. Its diagnostics may say why.';
const NO_PROGRAM =
  'Live mode needs the program. Bake with --format cache,glb,program, or view the pack itself.';
const MOST_NAMED = 3;
const NO_WEBGL = 'This browser has no WebGL, so the model cannot be drawn.';

/** Holds the selection, and keeps the panels, the viewport and the address in step with it. */
export class App {
  private readonly playback = new Playback();
  private readonly viewport: Viewport;
  private readonly browser: Browser;
  private readonly live: LiveMode;
  private readonly transport = new Transport(
    this.playback,
    () => this.changed(),
    () => this.stepOn(),
  );
  private readonly boneList = new BoneList((key) => this.chooseBone(key));
  private readonly details = new Details((time) => this.seek(time));
  private readonly curves = new Curves((progress) => {
    this.playback.seekFrame(Math.round(progress * this.playback.lastFrame));
    this.changed();
  });

  private entry?: SiteEntry;
  private cache?: Cache;
  private liveFiles?: LiveFiles;
  private isLive = false;
  /** What is wrong with the packs, and what the page cannot show of this entity. */
  private notices: { errors: readonly string[]; entity: (string | undefined)[] } = { errors: [], entity: [] };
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

  constructor(private index: SiteIndex) {
    this.viewport = new Viewport({
      onChange: () => this.redraw(),
      onPick: ({ key }) => this.chooseBone(key),
    });
    this.browser = new Browser(index.entities, {
      onEntity: (entry) => this.chooseEntity(entry),
      onClip: (name) => this.chooseClip(name),
    });
    this.live = new LiveMode(this.viewport, () => this.redraw());
    byId('live').addEventListener('click', () => void this.setLive(!this.isLive));
    listenForShortcuts(this.browser);
    // The event's own address, since a pending update of ours may have replaced the location by now.
    window.addEventListener('hashchange', ({ newURL }) => this.followAddress(new URL(newURL).hash));
    this.followAddress(location.hash);
  }

  /** Takes in a change to the packs. The selection, the camera and the live inputs stay. */
  reload(index: SiteIndex): void {
    this.index = index;
    this.browser.showEntities(index.entities);
    const address = this.address();
    const entry = index.entities.find((each) => keyOf(each) === address.entity) ?? index.entities[0];
    if (entry) void this.open(entry, address);
  }

  showErrors(errors: readonly string[]): void {
    this.notices.errors = errors;
    this.showNotices();
  }

  private showNotices(...more: string[]): void {
    const { errors, entity } = this.notices;
    const unplaced =
      this.cache && this.posed && !this.isLive ? bonesLeftUnplaced(this.cache, this.posed.clip) : [];
    const others = errors.length > MOST_NAMED ? `And ${errors.length - MOST_NAMED} more errors.` : undefined;
    notify(...errors.slice(0, MOST_NAMED), others, ...entity, ...more, inPieces(unplaced));
  }

  private async setLive(isLive: boolean): Promise<void> {
    const files = this.liveFiles;
    this.isLive = isLive && files !== undefined;
    document.body.classList.toggle('live', this.isLive);
    byId('live').setAttribute('aria-pressed', String(this.isLive));
    byId('clip-name').textContent = this.isLive ? 'live' : (this.posed?.clip.name ?? '');
    this.browser.clips.select(this.isLive ? undefined : this.posed?.clip.name);
    this.showNotices(...(isLive && !files ? [NO_PROGRAM] : []));
    try {
      if (files && this.isLive) await this.live.open(files, () => this.isLive && this.liveFiles === files);
      else this.live.close();
    } catch (thrown) {
      await this.setLive(false);
      this.showNotices(`It cannot be played live: ${(thrown as Error).message}`);
    }
    this.changed();
  }

  private stepOn(): void {
    if (!this.isLive) return this.playback.seekFrame(this.playback.frame + 1);
    this.playback.playing = false;
    this.live.step();
  }

  private followAddress(hash: string): void {
    clearTimeout(this.addressing);
    const address = parseAddress(hash);
    const { entities } = this.index;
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
    const mode = this.isLive ? 'live' : undefined;
    void this.open(entry, clip !== undefined && this.browser.lists(entry, clip) ? { mode, clip } : { mode });
  }

  private async open(entry: SiteEntry, address: Address, notice?: string): Promise<void> {
    const request = ++this.request;
    clearTimeout(this.addressing);
    this.browser.entities.select(keyOf(entry));
    document.body.setAttribute('aria-busy', 'true');
    // One at a time, so that running down the list loads only where it stops.
    await this.loading;
    if (request !== this.request) return;
    const { cache, model, live, lacks, notes } = await (this.loading = loadEntity(entry));
    if (request !== this.request) return;

    const isSameEntity = this.entry !== undefined && keyOf(this.entry) === keyOf(entry);
    this.entry = entry;
    this.liveFiles = live;
    this.cache = cache;
    this.viewport.setModel(model);
    this.browser.showClipsOf(cache);
    this.details.showNotes(notes);
    byId('entity-name').textContent = entry.id;
    document.title = `${entry.id} · bonebake`;

    const named = address.clip === undefined ? undefined : cache?.clip(address.clip);
    const unknownClip =
      cache && address.clip && !named ? `There is no clip named ${address.clip}.` : undefined;
    this.notices.entity = [
      notice ?? unknownClip,
      lacks ?? (model?.isEmpty ? NO_CUBES : undefined),
      this.viewport.canDraw ? undefined : NO_WEBGL,
    ];
    this.chosenBone = address.bone;
    this.showClip(named ?? cache?.clip(this.browser.clips.keys[0]) ?? cache?.clips[0], isSameEntity);
    if (address.time !== undefined) this.seek(address.time);
    await this.setLive(address.mode === 'live');
    if (request === this.request) document.body.removeAttribute('aria-busy');
  }

  private chooseClip(name: string): void {
    // A one-shot that ran out is paused, but not by the user.
    if (!this.playback.repeat && this.playback.progress === 1) this.playback.playing = true;
    this.showClip(this.cache?.clip(name), true);
    void this.setLive(false);
  }

  private showClip(clip: Clip | undefined, isSameEntity: boolean): void {
    this.posed = clip && this.cache && new PosedClip(this.cache, clip);
    this.playback.load(clip);
    if (this.posed) this.viewport.setClip(this.posed, isSameEntity);
    this.transport.show(clip);
    this.details.show(clip);
    this.boneList.showBonesOf(this.posed);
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
    const update = () => history.replaceState(null, '', formatAddress(this.address()));
    this.addressing = window.setTimeout(update, ADDRESS_DELAY_MS);
  }

  private address(): Address {
    const { entry, posed, chosenBone, playback } = this;
    const entity = entry && keyOf(entry);
    if (this.isLive) return { entity, mode: 'live' };
    return {
      entity,
      clip: posed?.clip.name,
      bone: chosenBone,
      time: playback.playing ? undefined : playback.time,
    };
  }

  /** Frames are drawn only while something changes. */
  private redraw(): void {
    this.drawing ??= requestAnimationFrame((now) => {
      this.drawing = undefined;
      const seconds = Math.min((now - (this.lastDrawn ?? now)) / 1000, MAX_STEP_SECONDS);
      const isMoving = this.isLive ? this.drawLive(seconds) : this.drawClip(seconds);
      this.lastDrawn = isMoving ? now : undefined;
      if (isMoving) this.redraw();
    });
  }

  /** Both return whether the picture goes on changing. */
  private drawClip(seconds: number): boolean {
    const { playback } = this;
    playback.advance(seconds);
    this.posed?.seek(playback.time);
    this.viewport.draw(playback.time, this.bone?.key === this.chosenBone ? this.bone : undefined);
    this.transport.update();
    this.curves.update(playback.progress);
    this.details.update(playback.time);
    return playback.isMoving;
  }

  private drawLive(seconds: number): boolean {
    const { playing, speed } = this.playback;
    if (playing) this.live.advance(seconds * speed);
    this.viewport.draw(0, undefined);
    this.transport.updateButton();
    this.live.update();
    return playing;
  }
}

function inPieces(unplaced: readonly string[]): string | undefined {
  if (unplaced.length === 0) return undefined;
  const named = unplaced.slice(0, MOST_NAMED).join(', ');
  const more = unplaced.length > MOST_NAMED ? ` and ${unplaced.length - MOST_NAMED} more` : '';
  return `This clip is one animation alone. In the game, others put ${named}${more} in place. Use --in-context to see it on the whole entity.`;
}
