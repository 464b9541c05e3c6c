import type { Clip } from '../../../runtime/index.js';
import { byId, element, fill, percent, setText, toggle } from '../dom.js';
import type { Playback } from '../playback.js';

/** Events of one type that fall in the same one of this many parts of the clip share a mark. */
const MARK_PLACES = 400;

/** Play, scrub and speed. */
export class Transport {
  private readonly play = byId('play');
  private readonly scrubber = byId<HTMLInputElement>('scrubber');
  private readonly clock = byId('clock');
  private duration = 0;

  constructor(
    private readonly playback: Playback,
    onChange: () => void,
    stepOn: () => void,
  ) {
    const on = (id: string, type: string, act: () => void) =>
      byId(id).addEventListener(type, () => {
        act();
        onChange();
      });
    on('play', 'click', () => playback.togglePlaying());
    on('step-back', 'click', () => playback.seekFrame(playback.frame - 1));
    on('step-on', 'click', stepOn);
    on('scrubber', 'input', () => playback.seekFrame(this.scrubber.valueAsNumber));
    on('speed', 'change', () => (playback.speed = Number(byId<HTMLSelectElement>('speed').value)));
    toggle('repeat', (pressed) => (playback.repeat = pressed));
  }

  show(clip: Clip | undefined): void {
    const { duration = 0, frameCount = 1, events = [] } = clip ?? {};
    this.duration = duration;
    this.scrubber.max = String(frameCount - 1);
    this.scrubber.disabled = frameCount === 1;

    const marks = new Map<string, HTMLElement>();
    for (const { time, type } of events) {
      const share = duration > 0 ? time / duration : 0;
      const mark = element('i', type);
      mark.style.left = percent(share);
      marks.set(`${type} ${Math.round(share * MARK_PLACES)}`, mark);
    }
    fill(byId('marks'), marks.values());
  }

  updateButton(): void {
    this.play.setAttribute('aria-label', this.playback.playing ? 'Pause' : 'Play');
  }

  update(): void {
    const { frame, time, progress } = this.playback;
    this.updateButton();
    this.scrubber.valueAsNumber = frame;
    this.scrubber.style.setProperty('--progress', percent(progress));
    setText(this.clock, `${time.toFixed(2)} / ${this.duration.toFixed(2)} s`);
  }
}
