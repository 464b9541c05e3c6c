import fs from 'node:fs';
import path from 'node:path';

/** What Windows answers while a virus scanner, an indexer or an editor has the file open. */
const PASSING_REFUSALS = ['EPERM', 'EACCES', 'EBUSY'];
/** About two seconds in all. */
const RETRY_WAITS_MS = [10, 20, 40, 80, 150, 300, 500, 1000];

const PLAIN_CAUSES: Readonly<Record<string, string>> = {
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
};

export function isSystemError(thrown: unknown): thrown is NodeJS.ErrnoException {
  return thrown instanceof Error && 'syscall' in thrown;
}

/** The cause of a failed system call, without the temporary path that Node adds to it. */
export function causeOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  const { code = '' } = thrown as NodeJS.ErrnoException;
  return PLAIN_CAUSES[code]
    ? `${PLAIN_CAUSES[code]} (${code})`
    : thrown.message.replace(/, \w+( '.*)?$/s, '');
}

/** Makes a folder and its parents. Node's `recursive` option would report a read-only disk as a missing file. */
export function makeFolder(folder: string, makesParents = true): void {
  // Most are there already, and looking is quicker than failing.
  if (isFolder(folder)) return;
  try {
    fs.mkdirSync(folder);
  } catch (thrown) {
    const parent = path.dirname(folder);
    if ((thrown as NodeJS.ErrnoException).code === 'ENOENT' && makesParents && parent !== folder) {
      makeFolder(parent);
      makeFolder(folder, false);
    } else if (!isFolder(folder)) throw thrown;
  }
}

export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch {
    return false;
  }
}

/** Renames a file, and tries again where Windows refuses for a moment. */
export function renameFile(from: string, to: string): void {
  for (const wait of process.platform === 'win32' ? RETRY_WAITS_MS : []) {
    try {
      return fs.renameSync(from, to);
    } catch (thrown) {
      if (!PASSING_REFUSALS.includes((thrown as NodeJS.ErrnoException).code ?? '')) throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  fs.renameSync(from, to);
}
