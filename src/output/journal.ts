import fs from 'node:fs';
import path from 'node:path';
import type { OutputFolder } from './folder.js';
import { stemOfPath, WORK_FOLDER } from './names.js';

// The journal lists files that are ours but that the ledger does not name: those about to be placed, and
// those about to be removed. After a kill, it is how the next run tells them from the user's files.

const JOURNAL_FILE = `${WORK_FOLDER}/journal`;

export type FileDigest = readonly [file: string, digest: string];

export function noteInJournal(folder: OutputFolder, files: readonly FileDigest[]): void {
  if (files.length === 0) return;
  const { O_WRONLY, O_CREAT, O_APPEND, O_NOFOLLOW = 0 } = fs.constants;
  const descriptor = fs.openSync(
    path.join(folder.root, JOURNAL_FILE),
    O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW,
  );
  try {
    // The line break comes first, so that a line cut short by a kill never swallows the next one.
    fs.writeFileSync(descriptor, files.map(([file, digest]) => `\n${digest} ${file}`).join(''));
  } finally {
    fs.closeSync(descriptor);
  }
}

export function readJournal(folder: OutputFolder): FileDigest[] {
  const lines = folder.read(JOURNAL_FILE)?.toString().split('\n') ?? [];
  return lines
    .map((line): FileDigest => [line.slice(line.indexOf(' ') + 1), line.slice(0, line.indexOf(' '))])
    .filter(([file]) => stemOfPath(file) !== undefined);
}

export function clearJournal(folder: OutputFolder): void {
  folder.remove(JOURNAL_FILE);
}
