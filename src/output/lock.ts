import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { keyOf } from './digest.js';

// A run claims the folder with an empty file whose name says who it is, and holds it if it then sees no
// other live claim. Names are never reused, so clearing a dead run's claim cannot race with a new one.

const CLAIM = /^lock-([0-9a-f]+)-(\d+)-(\d+)-\w+$/;
const HEARTBEAT_MS = 2_000;
/** For a claim whose process cannot be looked up. It must outlast the longest bake of one entity. */
const ABANDONED_MS = 120_000;
const RETRY_MS = 100;

export interface Waiting {
  readonly signal?: AbortSignal;
  readonly onWait?: () => void;
}

/** Waits until no other run is writing to the folder. Returns the function that lets the next one in. */
export async function lockFolder(workFolder: string, { signal, onWait }: Waiting): Promise<() => void> {
  const machine = machineName();
  const self = `lock-${machine}-${process.pid}-${startTimeOf(process.pid) ?? 0}`;

  for (let attempt = 0; ; attempt++) {
    signal?.throwIfAborted();
    const name = `${self}-${Math.random().toString(36).slice(2)}0`;
    const claim = path.join(workFolder, name);
    fs.writeFileSync(claim, '', { flag: 'wx' });

    const rivals = fs.readdirSync(workFolder).filter((other) => other !== name && CLAIM.test(other));
    if (!rivals.some((rival) => isLive(workFolder, rival, machine))) {
      for (const rival of rivals) fs.rmSync(path.join(workFolder, rival), { force: true });
      return hold(claim);
    }
    fs.rmSync(claim, { force: true });
    if (attempt === 0) onWait?.();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS * (0.5 + Math.random())));
  }
}

function hold(claim: string): () => void {
  const beat = () => fs.utimes(claim, new Date(), new Date(), () => {});
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    fs.rmSync(claim, { force: true });
  };
}

function isLive(workFolder: string, claim: string, ownMachine: string): boolean {
  const [, machine, pid, startTime] = CLAIM.exec(claim) ?? [];
  if (machine === ownMachine) {
    if (!isRunning(Number(pid))) return false;
    const actualStart = startTimeOf(Number(pid));
    if (actualStart !== undefined) return actualStart === startTime;
  }
  const stats = fs.lstatSync(path.join(workFolder, claim), { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs < ABANDONED_MS;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (fault) {
    return (fault as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** On Linux, this tells a process from a later one with its id, and from its own unreaped remains. */
function startTimeOf(pid: number): string | undefined {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'ended' : fields[19];
  } catch {
    return undefined;
  }
}

/** Process ids mean something only on one host, and there only inside one container. */
function machineName(): string {
  const idSpace = '/proc/self/ns/pid';
  return keyOf(os.hostname(), fs.existsSync(idSpace) && fs.readlinkSync(idSpace)).slice(0, 12);
}
