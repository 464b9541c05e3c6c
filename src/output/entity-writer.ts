import { error, Refusal } from '../diagnostics/diagnostic.js';
import { causeOf, isSystemError } from '../util/files.js';
import { digestOf } from './digest.js';
import type { OutputFolder } from './folder.js';
import { noteInJournal } from './journal.js';
import { stemOfPath } from './names.js';

/** Which files of the output folder are ours. Plain data, so it crosses threads. */
export interface Ownership {
  /** With the digest that each had when it was written. */
  readonly files: ReadonlyMap<string, string>;
  /** The folder is ours, but its ledger and its index are both damaged, as after a power cut. */
  readonly recordsLost: boolean;
}

/** Writes one entity's files. None of them shows until all are on the disk. */
export class EntityWriter {
  private staged: { file: string; digest: string; staged: string }[] = [];

  constructor(
    private readonly folder: OutputFolder,
    private readonly ownership: Ownership,
    private readonly stem: string,
  ) {}

  add(file: string, bytes: Uint8Array): void {
    if (stemOfPath(file) !== this.stem) throw new Error(`the file name ${file} is not the entity's own`);
    writing(file, () => {
      if (!this.mayWrite(file, bytes)) {
        const message = `${file} is in the way and bonebake did not write it, so it was left alone; move it, or choose another output folder`;
        throw new Refusal(error('output-in-the-way', message));
      }
      this.staged.push({ file, digest: digestOf(bytes), staged: this.folder.stage(bytes) });
    });
  }

  /** Returns the digests. Files appear in reverse order, so that a scene never lacks its textures. */
  publish(): Record<string, string> {
    const digests = this.staged.map(({ file, digest }) => [file, digest] as const);
    writing('the journal', () => noteInJournal(this.folder, digests));
    for (const { file, staged } of this.staged.toReversed())
      writing(file, () => this.folder.place(staged, file));
    this.staged = [];
    return Object.fromEntries(digests);
  }

  /** Drops whatever has not been published. */
  discard(): void {
    for (const { staged } of this.staged.splice(0)) this.folder.discard(staged);
  }

  private mayWrite(file: string, bytes: Uint8Array): boolean {
    const kind = this.folder.kindOf(file);
    if (kind !== 'file') return kind === 'missing';
    if (this.ownership.files.has(file)) return true;

    // A file that holds the very bytes that we write is an unrecorded copy of our own output.
    const present = this.folder.read(file);
    if (!present) return false;
    return present.equals(this.ownership.recordsLost ? bytes.subarray(0, present.length) : bytes);
  }
}

export function writeFailure(file: string, fault: unknown): Refusal {
  return new Refusal(error('write-failed', `${file} could not be written: ${causeOf(fault)}`));
}

/** Turns a failed system call into a refusal that names the file. */
function writing(file: string, write: () => void): void {
  try {
    write();
  } catch (fault) {
    throw isSystemError(fault) ? writeFailure(file, fault) : fault;
  }
}
