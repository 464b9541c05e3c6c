import type { Clip } from '../../runtime/index.js';

/** A clip that is no loop rests on its last pose this long, in seconds, before it is repeated. */
const REST = 0.6;

type Timed = Pick<Clip, 'duration' | 'frameCount' | 'loop'>;

const NO_CLIP: Timed = { duration: 0, frameCount: 1, loop: false };

/** The playhead of the chosen clip. */
export class Playback {
  playing = true;
  repeat = true;
  speed = 1;
  private clip = NO_CLIP;
  private elapsed = 0;

  get time(): number {
    return Math.min(this.elapsed, this.clip.duration);
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.clip.duration > 0 ? this.time / this.clip.duration : 0;
  }

  get frame(): number {
    return Math.round(this.progress * this.lastFrame);
  }

  get lastFrame(): number {
    return this.clip.frameCount - 1;
  }

  get isMoving(): boolean {
    return this.playing && this.clip.duration > 0 && this.lastFrame > 0;
  }

  load(clip = NO_CLIP): void {
    this.clip = clip;
    this.elapsed = 0;
  }

  togglePlaying(): void {
    this.playing = !this.playing;
    if (this.playing && this.progress === 1) this.elapsed = 0;
  }

  /** Pauses there. */
  seek(time: number): void {
    this.playing = false;
    this.elapsed = Math.min(Math.max(time, 0), this.clip.duration);
  }

  seekFrame(frame: number): void {
    this.seek(this.lastFrame > 0 ? (frame / this.lastFrame) * this.clip.duration : 0);
  }

  advance(seconds: number): void {
    if (!this.isMoving) return;
    const { duration, loop } = this.clip;
    this.elapsed += seconds * this.speed;
    if (this.repeat) this.elapsed %= loop === true ? duration : duration + REST;
    else if (this.elapsed >= duration) this.seek(duration);
  }
}
