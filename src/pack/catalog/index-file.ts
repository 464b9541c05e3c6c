import { isObjectAt, type Outline } from '../json/outline.js';
import { asObject, keyOf, memberOf, parseJson } from '../json/parse.js';
import type { Version } from '../model.js';
import { readVersion } from '../version.js';
import type { DefinitionKind, DefinitionRecord } from './catalog.js';

export interface FileIndex {
  readonly formatVersion: Version;
  readonly definitions: readonly DefinitionRecord[];
  /** Definitions that cannot be used, with the reason. */
  readonly faults: readonly { readonly offset: number; readonly message: string }[];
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

/** Lists what a file defines. That is told by its keys, whatever its name or folder. */
export function indexFile(bytes: Buffer, document: Outline, file: number): FileIndex {
  const definitions: DefinitionRecord[] = [];
  const faults: { offset: number; message: string }[] = [];
  let formatVersion = 0;

  const isObject = ({ start }: Outline, what: string) => {
    if (isObjectAt(bytes, start)) return true;
    faults.push({ offset: start, message: `${what} must be an object, and is left out` });
    return false;
  };

  for (const member of isObject(document, 'the file') ? document.children : []) {
    const section = keyOf(bytes, member);
    const add = (kind: DefinitionKind, name: string, { start, end }: Outline, key?: string | number) => {
      const [id, parent] = kind === 'geometry' ? name.split(/:(?=geometry\.)/i) : [name];
      definitions.push({ kind, id, file, section, key, start, end, parent });
    };
    const keyedKind = KEYED_BY_ID.get(section);
    const describedKind = DESCRIBED.get(section);

    if (section === 'format_version') {
      formatVersion = readVersion(parseJson(bytes, member)) ?? 0;
    } else if (keyedKind) {
      for (const child of isObject(member, `"${section}"`) ? member.children : []) {
        const id = keyOf(bytes, child);
        // Authors leave notes among the definitions, as strings.
        if (isObjectAt(bytes, child.start)) add(keyedKind, id, child, id);
        else if (/^(animation|controller)\./.test(id)) isObject(child, `"${id}"`);
      }
    } else if (describedKind) {
      const identifier = memberOf(bytes, memberOf(bytes, member, 'description'), 'identifier');
      const id = identifier && parseJson(bytes, identifier);
      if (typeof id === 'string' && id !== '') add(describedKind, id, member);
      else
        faults.push({
          offset: member.start,
          message: `"${section}" has no description.identifier, and is left out`,
        });
    } else if (section === 'minecraft:geometry') {
      const isList = !isObjectAt(bytes, member.start) && member.children.length > 0;
      for (const [index, model] of (isList ? member.children : [member]).entries()) {
        if (!isObject(model, 'a geometry')) continue;
        const description = memberOf(bytes, model, 'description');
        const { identifier } = asObject(description && parseJson(bytes, description));
        add(
          'geometry',
          typeof identifier === 'string' ? identifier : PLACEHOLDER_GEOMETRY,
          model,
          isList ? index : undefined,
        );
      }
    } else if (/^geometry\./i.test(section) && isObject(member, `"${section}"`)) {
      add('geometry', section, member);
    }
  }
  return { formatVersion, definitions, faults };
}
