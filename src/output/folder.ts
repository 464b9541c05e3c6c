import fs from 'node:fs';
import path from 'node:path';
import { makeFolder, renameFile } from '../util/files.js';
import { digestOf } from './digest.js';
import { WORK_FOLDER } from './names.js';

export const STAGED_PREFIX = 'staged-';

/** File access inside one output folder, by relative paths with `/`. It never follows a link. */
export class OutputFolder {
  readonly workFolder: string;
  private readonly stagedName = STAGED_PREFIX + Math.random().toString(36).slice(2);
  private stagedCount = 0;

  constructor(readonly root: string) {
    this.workFolder = path.join(root, WORK_FOLDER);
  }

  /** `other` is a link, a device, or anything beneath one of those or beneath a file. */
  kindOf(file: string): 'missing' | 'file' | 'folder' | 'other' {
    const parent = path.posix.dirname(file);
    const parentKind = parent === '.' ? 'folder' : this.kindOf(parent);
    if (parentKind !== 'folder') return parentKind === 'missing' ? 'missing' : 'other';

    const stats = fs.lstatSync(path.join(this.root, file), { throwIfNoEntry: false });
    if (!stats) return 'missing';
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other';
  }

  /** Nothing, unless it is a plain file that can be read. */
  read(file: string): Buffer | undefined {
    try {
      return this.kindOf(file) === 'file' ? fs.readFileSync(path.join(this.root, file)) : undefined;
    } catch {
      return undefined;
    }
  }

  holds(file: string, digest: string): boolean {
    const bytes = this.read(file);
    return bytes !== undefined && digestOf(bytes) === digest;
  }

  holdsAll(digests: Readonly<Record<string, string>>): boolean {
    return Object.entries(digests).every(([file, digest]) => this.holds(file, digest));
  }

  /** Writes a file that is not yet part of the output, for `place` or `discard`. */
  stage(contents: string | Uint8Array): string {
    const staged = path.join(this.workFolder, `${this.stagedName}-${this.stagedCount++}`);
    try {
      fs.writeFileSync(staged, contents, { flag: 'wx' });
    } catch (fault) {
      this.discard(staged);
      throw fault;
    }
    return staged;
  }

  /** Moves a staged file to its name in one step. */
  place(staged: string, file: string): void {
    const target = path.join(this.root, file);
    if (file.includes('/')) makeFolder(path.dirname(target));
    renameFile(staged, target);
  }

  discard(staged: string): void {
    fs.rmSync(staged, { force: true });
  }

  replace(file: string, contents: string | Uint8Array): void {
    this.place(this.stage(contents), file);
  }

  /** Removes a file, and the folders that this leaves empty. */
  remove(file: string): void {
    fs.rmSync(path.join(this.root, file), { force: true });
    for (let folder = path.posix.dirname(file); folder !== '.'; folder = path.posix.dirname(folder)) {
      if (fs.readdirSync(path.join(this.root, folder)).length > 0) return;
      fs.rmdirSync(path.join(this.root, folder));
    }
  }
}
