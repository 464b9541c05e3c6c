import type { SingleBar } from 'cli-progress';
import type { Progress } from '../config/options.js';
import { tuneEngineFor } from './engine.js';

export interface ProgressBar {
  update(progress: Progress): void;
  clear(): void;
}

/** Follows a command's work. Its first step is also the moment to set V8 up for a batch of that size. */
export async function progressBar(): Promise<ProgressBar> {
  const { update, clear } = await terminalBar();
  return {
    update(progress) {
      void tuneEngineFor(progress.total);
      update(progress);
    },
    clear,
  };
}

/** A bar on the standard error. Anywhere but on a terminal it shows nothing, and costs nothing. */
async function terminalBar(): Promise<ProgressBar> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return { update() {}, clear() {} };

  const { SingleBar, Presets } = await import('cli-progress');
  let bar: SingleBar | undefined;
  // It changes no mode of the terminal and catches no signal, so Ctrl-C ends the process at once and cleanly.
  const style = {
    format: '{bar} {value}/{total} entities',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  };
  return {
    update({ done, total }) {
      if (!bar)
        (bar = new SingleBar({ ...style, gracefulExit: false }, Presets.shades_classic)).start(total, done);
      bar.update(done);
    },
    clear() {
      bar?.stop();
      bar = undefined;
    },
  };
}

export function announceWait(): void {
  process.stderr.write('Waiting for another run that is writing to the same folder...\n');
}
