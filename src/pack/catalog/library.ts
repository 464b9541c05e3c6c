import { bytesOf, type PackRecord } from '../files/file-set.js';
import { asObject, parseJson, withoutComments, type JsonObject } from '../json/parse.js';
import type { Dialect, Place, SourceFile, Version } from '../model.js';
import { childPlace } from '../place.js';
import type { Contents, DefinitionKind, IndexedFile } from './catalog.js';

/** Open files remember the positions found in them; past this many bytes they are all let go. */
const OPEN_BYTES = 2 * 1024 * 1024;

class Source implements SourceFile {
  private decoded?: string;

  constructor(
    readonly name: string,
    readonly molangVersion: Version,
    readonly dialect: Dialect,
    readonly bytes: Buffer,
  ) {}

  get text(): string {
    return (this.decoded ??= this.bytes.toString());
  }
}

/** Finds definitions by id and gives their raw JSON. A definition is its index in the catalog. */
export class Library {
  /** Whether `json` is asked for every definition anyway, so that a reader gains nothing by going round it. */
  readonly keepsJson: boolean = false;
  private readonly byId = new Map<string, number[]>();
  private readonly sources = new Map<number, Source>();
  private openBytes = 0;

  constructor(readonly contents: Contents) {
    contents.definitions.forEach(({ id }, definition) => {
      const key = id.toLowerCase();
      const known = this.byId.get(key);
      if (known) known.push(definition);
      else this.byId.set(key, [definition]);
    });
  }

  fileOf(definition: number): IndexedFile {
    return this.contents.files[this.contents.definitions[definition].file];
  }

  packOf(definition: number): PackRecord {
    return this.contents.packs[this.fileOf(definition).pack];
  }

  /** Every definition of that id, lowest first. Case is ignored unless some have the exact spelling. */
  candidates(kind: DefinitionKind, id: string): number[] {
    const { definitions } = this.contents;
    const namesakes = this.byId.get(id.toLowerCase());
    if (!namesakes) return [];
    if (namesakes.length === 1) return definitions[namesakes[0]].kind === kind ? [namesakes[0]] : [];
    const all = namesakes.filter((each) => definitions[each].kind === kind);
    if (all.length < 2) return all;
    const exact = all.filter((each) => definitions[each].id === id);
    return exact.length > 0 ? exact : all;
  }

  /** The definition that `user` gets when it names that id. */
  find(kind: DefinitionKind, id: string, user: number): number | undefined {
    return this.best(this.candidates(kind, id), user);
  }

  /** An entity names animations and controllers in one list. */
  findPlayable(id: string, user: number): number | undefined {
    return this.find('controller', id, user) ?? this.find('animation', id, user);
  }

  /** A geometry and those that it inherits from, nearest first. It stops at a missing parent or a cycle. */
  ancestry(geometry: number): number[] {
    const chain = new Set<number>();
    for (let next: number | undefined = geometry; next !== undefined;) {
      chain.add(next);
      const parent: string | undefined = this.contents.definitions[next].parent;
      const candidates: number[] = parent === undefined ? [] : this.candidates('geometry', parent);
      next = this.best(
        candidates.filter((each) => !chain.has(each)),
        geometry,
      );
    }
    return [...chain];
  }

  /** Above 0 if `a` overrides `b`, and 0 if only the order of the files in one pack parts them. */
  compare(a: number, b: number, user: number): number {
    const [fileA, fileB] = [this.fileOf(a), this.fileOf(b)];
    const home = this.fileOf(user).pack;
    // Old and new layouts of one model lie side by side in the vanilla pack.
    const byFormat =
      this.contents.definitions[a].kind === 'geometry' ? fileA.formatVersion - fileB.formatVersion : 0;
    return (
      this.packOf(a).layer - this.packOf(b).layer ||
      // Nobody chose an order for the packs within one input, so each keeps to its own definitions.
      Number(fileA.pack === home) - Number(fileB.pack === home) ||
      fileA.pack - fileB.pack ||
      Number(fileA.inSubpack) - Number(fileB.inSubpack) ||
      byFormat
    );
  }

  bytes(definition: number): Buffer {
    const { file, start, end } = this.contents.definitions[definition];
    return this.source(file).bytes.subarray(start, end);
  }

  /** Without comments. */
  text(definition: number): string {
    return withoutComments(this.bytes(definition).toString());
  }

  json(definition: number): JsonObject {
    const record = this.contents.definitions[definition];
    return asObject(parseJson(this.source(record.file).bytes, record));
  }

  place(definition: number): Place {
    const { kind, file, section, key, start } = this.contents.definitions[definition];
    if (kind === 'project') return { file: this.source(file), offset: start };
    const outer = childPlace({ file: this.source(file) }, section);
    const own = key === undefined ? outer : childPlace(outer, key);
    return { file: own.file, parent: own.parent, key: own.key, offset: start };
  }

  /** Refuses a file that had to be read from disk again and is no longer the same. */
  source(file: number): Source {
    let source = this.sources.get(file);
    if (source) return source;
    const record = this.contents.files[file];
    if ((this.openBytes += record.length) > OPEN_BYTES) {
      this.sources.clear();
      this.openBytes = record.length;
    }
    const version = Math.max(this.contents.packs[record.pack].engineVersion, record.formatVersion);
    source = new Source(record.name, version, record.dialect ?? 'game', bytesOf(this.contents, record));
    this.sources.set(file, source);
    return source;
  }

  private best(candidates: readonly number[], user: number): number | undefined {
    if (candidates.length < 2) return candidates[0];
    return candidates.reduce((best, each) => (this.compare(each, best, user) >= 0 ? each : best));
  }
}
