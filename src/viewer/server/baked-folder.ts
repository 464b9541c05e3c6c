import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { FileWatcher } from '../../batch/file-watcher.js';
import { idMatcher } from '../../config/globs.js';
import { error, UsageError, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { OutputFolder } from '../../output/folder.js';
import { readIndex, type Index, type IndexEntry } from '../../output/index-file.js';
import { INDEX_FILE, stemOf } from '../../output/names.js';
import { clipMatcher } from '../../plan/clip-names.js';
import { CacheError } from '../../runtime/cache-error.js';
import { readCache } from '../../runtime/read-cache.js';
import type { EntityData, Note, SiteEntry } from '../site-data.js';
import type { Source } from './site.js';
import { cacheFromGlb, cacheFromJson } from './tables.js';

export const ENTITY_DATA_PREFIX = 'entity.';

const ADVICE = 'Bake with --format cache,glb, or run bonebake view on the pack itself.';
const NO_MODEL = `There is no glb, so only the skeleton is shown. ${ADVICE}`;
const NO_TABLES = `There is no cache, so bones and curves are not shown. ${ADVICE}`;

/** Globs. Without any, all are taken. */
export interface Globs {
  readonly entities?: readonly string[];
  readonly clips?: readonly string[];
}

export function isBakedFolder(folder: string): boolean {
  try {
    return readIndex(new OutputFolder(folder)) !== undefined;
  } catch {
    return false;
  }
}

/** What a bake wrote. It reads no file that the index does not name. */
export class BakedFolder implements Source {
  entries: readonly SiteEntry[] = [];
  /** One error for each entity whose tables cannot be read. */
  faults: Diagnostic[] = [];
  readonly watcher = new FileWatcher();
  private readonly folder: OutputFolder;
  private index: Index = { entities: [], diagnostics: [] };

  constructor(
    root: string,
    private readonly selection: Globs = {},
  ) {
    this.folder = new OutputFolder(root);
    this.refresh();
  }

  get errors(): string[] {
    return errorsAmong([...this.index.diagnostics, ...this.faults]);
  }

  /** A bake replaces the index last. */
  watch(): void {
    this.watcher.follow({ sources: [path.resolve(this.folder.root, INDEX_FILE)] });
  }

  refresh(): void {
    const { folder, selection } = this;
    const index = readIndex(folder);
    if (!index) throw new UsageError(`${folder.root} has no sound ${INDEX_FILE} from bonebake.`);

    const isChosen = idMatcher(selection.entities);
    const isChosenClip = clipMatcher(selection.clips ?? []);
    const chosen = index.entities.filter(({ id }) => isChosen(id));
    if (chosen.length > 0 && !chosen.some(({ files }) => files.cache ?? files.json ?? files.glb)) {
      throw new UsageError(`${folder.root} holds no format that the viewer reads. ${ADVICE}`);
    }

    this.index = index;
    this.faults = [];
    this.entries = chosen.map((entry) => {
      const tables = this.tablesOf(entry);
      if ('fault' in tables) this.faults.push(tables.fault);
      const clips = 'fault' in tables ? [] : tables.clips.filter((name) => isChosenClip(name));
      return { id: entry.id, kind: entry.kind, clips, data: ENTITY_DATA_PREFIX + stemOf(entry) };
    });
  }

  entityData({ id, kind }: SiteEntry): EntityData {
    const notes = this.index.diagnostics.filter(({ entity }) => entity === id).map(noteOf);
    const entry = this.index.entities.find((each) => each.id === id && each.kind === kind);
    if (!entry) return { lacks: `${id} was not baked.`, notes };
    const tables = this.tablesOf(entry);
    if ('fault' in tables) return { lacks: tables.fault.message, notes };

    const { files } = entry;
    const [glb, program] = [files.glb, files.program].map((file) =>
      file === undefined ? undefined : this.folder.read(file),
    );
    const lacks = !glb ? NO_MODEL : (files.cache ?? files.json) ? undefined : NO_TABLES;
    const stale = entry.stale && 'The last bake of this entity failed, so this is an earlier one.';
    return {
      cache: packed(tables.cache),
      glb: glb && packed(glb),
      program: program && packed(program),
      lacks: stale ?? lacks,
      notes,
    };
  }

  private tablesOf(entry: IndexEntry): { cache: Uint8Array; clips: string[] } | { fault: Diagnostic } {
    const { cache, json, glb } = entry.files;
    const file = cache ?? json ?? glb;
    const fault = (cause: string) => {
      const place = { file: path.join(this.folder.root, file ?? INDEX_FILE), entity: entry.id };
      return { fault: error('unreadable-output', `${entry.id} cannot be shown. ${cause}`, place) };
    };
    if (file === undefined) return fault(`It has no format that the viewer reads. ${ADVICE}`);
    const bytes = this.folder.read(file);
    if (!bytes) return fault(`${file} is missing or is no plain file; bake it again.`);
    try {
      const tables = cache ? bytes : json ? cacheFromJson(entry, bytes) : cacheFromGlb(entry, bytes);
      return { cache: tables, clips: readCache(tables).clips.map(({ name }) => name) };
    } catch (cause) {
      return fault(
        cache && cause instanceof CacheError ? cause.message : `${file} is damaged; bake it again.`,
      );
    }
  }
}

const packed = (bytes: Uint8Array) => gzipSync(bytes, { level: 1 }).toString('base64');

export const errorsAmong = (diagnostics: readonly Diagnostic[]): string[] =>
  diagnostics.filter(({ severity }) => severity === 'error').map((each) => noteOf(each).message);

/** Only the file's own name is kept, since a written page may be published. */
function noteOf({ severity, message, file, line }: Diagnostic): Note {
  const place = typeof file === 'string' ? ` (${path.basename(file)}${line ? `:${line}` : ''})` : '';
  return { severity, message: message + place };
}
