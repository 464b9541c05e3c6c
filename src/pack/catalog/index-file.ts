import { error, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { DOCUMENT_KEYS } from '../definitions/misspelt-keys.js';
import { isProjectName } from '../formats/index.js';
import { outlineDocument } from '../json/document.js';
import { isListAt, isObjectAt, type Outline } from '../json/outline.js';
import { asObject, keyOf, memberOf, parseJson } from '../json/parse.js';
import { Positions } from '../json/positions.js';
import type { Version } from '../model.js';
import { readVersion } from '../version.js';
import type { DefinitionKind, DefinitionRecord } from './catalog.js';

export interface FileIndex {
  readonly formatVersion: Version;
  readonly definitions: readonly DefinitionRecord[];
}

/** The id that Blockbench gives a model until its author chooses one. */
export const PLACEHOLDER_GEOMETRY = 'geometry.unknown';

const KEYED_BY_ID = new Map<string, DefinitionKind>([
  ['animations', 'animation'],
  ['animation_controllers', 'controller'],
  ['render_controllers', 'renderController'],
]);

const DESCRIBED = new Map<string, DefinitionKind>([
  ['minecraft:client_entity', 'entity'],
  ['minecraft:attachable', 'attachable'],
  ['minecraft:entity', 'behavior'],
]);

/** Lists what a file defines. For a JSON file that is told by its keys, whatever its name or folder. */
export function indexFile(
  name: string,
  bytes: Buffer,
  file: number,
  limits: Limits,
  diagnostics: Diagnostic[],
): FileIndex | undefined {
  const document = outlineDocument(name, bytes, limits, diagnostics);
  if (!document) return undefined;
  const indexer = new Indexer(name, bytes, file, diagnostics);
  if (!indexer.isObject(document, 'the file')) return indexer;
  if (isProjectName(name)) indexer.add('project', '', document, '');
  else indexer.addSections(document);
  return indexer;
}

class Indexer implements FileIndex {
  formatVersion = 0;
  readonly definitions: DefinitionRecord[] = [];
  private positions?: Positions;

  constructor(
    private readonly name: string,
    private readonly bytes: Buffer,
    private readonly file: number,
    private readonly diagnostics: Diagnostic[],
  ) {}

  addSections(document: Outline): void {
    const before = this.diagnostics.length;
    for (const member of document.children) this.addSection(member);
    if (this.definitions.length > 0 || this.diagnostics.length > before) return;

    const keys = document.children.map((member) => keyOf(this.bytes, member));
    const json = Object.fromEntries(keys.map((key) => [key, true]));
    const file = {
      name: this.name,
      molangVersion: 0,
      dialect: 'game' as const,
      text: this.bytes.toString(),
      bytes: this.bytes,
    };
    DOCUMENT_KEYS.check({ diagnostics: this.diagnostics }, json, { file });
  }

  private addSection(member: Outline): void {
    const section = keyOf(this.bytes, member);
    const keyed = KEYED_BY_ID.get(section);
    const described = DESCRIBED.get(section);
    if (keyed) this.addKeyed(keyed, section, member);
    else if (described) this.addDescribed(described, section, member);
    else if (section === 'format_version')
      this.formatVersion = readVersion(parseJson(this.bytes, member)) ?? 0;
    else if (section === 'minecraft:geometry') this.addGeometries(section, member);
    else if (/^geometry\./i.test(section) && this.isObject(member, section))
      this.add('geometry', section, member, section);
  }

  isObject(value: Outline, what: string): boolean {
    if (isObjectAt(this.bytes, value.start)) return true;
    this.reject(value, `${what} must be an object`);
    return false;
  }

  private addKeyed(kind: DefinitionKind, section: string, member: Outline): void {
    if (!this.isObject(member, `"${section}"`)) return;
    for (const child of member.children) {
      const id = keyOf(this.bytes, child);
      // Authors leave notes among the definitions, as strings.
      const isNote = !isObjectAt(this.bytes, child.start) && !/^(animation|controller)\./.test(id);
      if (!isNote && this.isObject(child, id)) this.add(kind, id, child, section, id);
    }
  }

  private addDescribed(kind: DefinitionKind, section: string, member: Outline): void {
    const { bytes } = this;
    const identifier = memberOf(bytes, memberOf(bytes, member, 'description'), 'identifier');
    const id = identifier && parseJson(bytes, identifier);
    if (typeof id === 'string' && id !== '') this.add(kind, id, member, section);
    else this.reject(member, `"${section}" has no description.identifier`);
  }

  private addGeometries(section: string, member: Outline): void {
    const { bytes } = this;
    const isList = isListAt(bytes, member.start);
    for (const [index, model] of (isList ? member.children : [member]).entries()) {
      if (!this.isObject(model, 'a geometry')) continue;
      const description = memberOf(bytes, model, 'description');
      const { identifier } = asObject(description && parseJson(bytes, description));
      const id = typeof identifier === 'string' ? identifier : PLACEHOLDER_GEOMETRY;
      this.add('geometry', id, model, section, isList ? index : undefined);
    }
  }

  add(kind: DefinitionKind, name: string, value: Outline, section: string, key?: string | number): void {
    const [id, parent] = kind === 'geometry' ? name.split(/:(?=geometry\.)/i) : [name];
    this.definitions.push({
      kind,
      id,
      file: this.file,
      section,
      key,
      start: value.start,
      end: value.end,
      parent,
    });
  }

  private reject({ start }: Outline, cause: string): void {
    this.positions ??= new Positions(this.bytes);
    const location = { file: this.name, ...this.positions.lineAndColumn(start) };
    this.diagnostics.push(error('invalid-definition', `${cause}, and is left out`, location));
  }
}
