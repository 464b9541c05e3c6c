import fs from 'node:fs';
import path from 'node:path';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { isSystemError, makeFolder } from '../util/files.js';
import { writeFailure, type Ownership } from './entity-writer.js';
import { OutputFolder, STAGED_PREFIX } from './folder.js';
import { readIndex } from './index-file.js';
import { clearJournal, noteInJournal, readJournal, type FileDigest } from './journal.js';
import {
  LEDGER_FILE,
  ledgerText,
  readLedger,
  recordFromEntry,
  type EntityRecord,
  type Ledger,
} from './ledger.js';
import { lockFolder, type Waiting } from './lock.js';
import { INDEX_FILE, stemOf, WORK_FOLDER } from './names.js';

/** One run's sole use of an output folder, from the lock to the new index. */
export class OutputSession {
  /** What earlier runs left, by stem. */
  readonly previous: ReadonlyMap<string, EntityRecord>;
  readonly ownership: Ownership;

  /** Runs `work` while holding the folder. A folder that cannot be used is a wrong call. */
  static async with<T>(
    out: string,
    waiting: Waiting,
    work: (session: OutputSession) => Promise<T> | T,
  ): Promise<T> {
    const folder = new OutputFolder(out);
    const unlock = await enter(folder, waiting);
    try {
      return await work(new OutputSession(folder));
    } finally {
      unlock();
    }
  }

  private constructor(readonly folder: OutputFolder) {
    const ledger = readLedger(folder);
    const index = readIndex(folder);
    // The two differ after a kill between them, and when one of them is damaged.
    const records = [...(index?.entities.map(recordFromEntry) ?? []), ...(ledger?.records ?? [])];
    this.previous = new Map(records.map((record) => [stemOf(record), record]));

    const journaled = readJournal(folder).filter(([file, digest]) => folder.holds(file, digest));
    this.ownership = {
      files: new Map([...records.flatMap((record) => Object.entries(record.digests)), ...journaled]),
      recordsLost: !ledger && !index && folder.kindOf(LEDGER_FILE) === 'file',
    };
    this.clearStaged();
  }

  /**
   * Writes the ledger, then the index, and only then removes the files that neither names any more.
   * Returns what went wrong.
   */
  commit(ledger: Ledger, index: string): Diagnostic[] {
    const { folder } = this;
    const wanted = new Set(ledger.records.flatMap((record) => Object.keys(record.digests)));
    const isUnwanted = ([file]: FileDigest) => !wanted.has(file);
    try {
      this.clearStaged();
      noteInJournal(folder, [...this.ownership.files].filter(isUnwanted));
      folder.replace(LEDGER_FILE, ledgerText(ledger));
      folder.replace(INDEX_FILE, index);

      // A file that someone has changed since we wrote it is theirs now.
      for (const [file, digest] of readJournal(folder).filter(isUnwanted)) {
        if (folder.holds(file, digest)) folder.remove(file);
      }
      clearJournal(folder);
      return [];
    } catch (fault) {
      if (!isSystemError(fault)) throw fault;
      return [writeFailure(INDEX_FILE, fault).diagnostic];
    }
  }

  /** Killed runs and dead workers leave these behind. */
  private clearStaged(): void {
    for (const name of fs.readdirSync(this.folder.workFolder)) {
      if (name.startsWith(STAGED_PREFIX)) this.folder.discard(path.join(this.folder.workFolder, name));
    }
  }
}

async function enter(folder: OutputFolder, waiting: Waiting): Promise<() => void> {
  try {
    makeFolder(folder.root);
    const obstacle = obstacleIn(folder);
    if (obstacle) {
      const file = path.join(folder.root, obstacle);
      throw new UsageError(`${file} was not written by bonebake; move it, or choose another output folder`);
    }
    makeFolder(folder.workFolder);
    return await lockFolder(folder.workFolder, waiting);
  } catch (fault) {
    if (!isSystemError(fault)) throw fault;
    if (fault.code === 'EEXIST' || fault.code === 'ENOTDIR') {
      throw new UsageError(`The output folder ${folder.root} cannot be made, because a file has its name`);
    }
    throw writeFailure(folder.root, fault);
  }
}

function obstacleIn(folder: OutputFolder): string | undefined {
  if (!['missing', 'folder'].includes(folder.kindOf(WORK_FOLDER))) return WORK_FOLDER;
  const index = folder.kindOf(INDEX_FILE);
  if (index === 'missing') return undefined;
  const isOurs = index === 'file' && (folder.kindOf(LEDGER_FILE) === 'file' || readIndex(folder));
  return isOurs ? undefined : INDEX_FILE;
}
