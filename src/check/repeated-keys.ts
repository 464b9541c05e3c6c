import { isDeepStrictEqual } from 'node:util';
import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { isObjectAt, outline, skipSpace, type Outline } from '../pack/json/outline.js';
import { keyOf, parseJson } from '../pack/json/parse.js';
import type { Place } from '../pack/model.js';
import { childPlace, locate } from '../pack/place.js';

/** A quick test of a text against its parsed value, in which a repeated key no longer shows. */
export function mayRepeatKeys(text: Buffer, json: unknown): boolean {
  return (text.toString('latin1').match(KEY_END)?.length ?? 0) !== keyCount(json);
}

const KEY_END = /"\s*:/g;

function keyCount(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const members: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let count = members === value ? 0 : members.length;
  for (let index = 0; index < members.length; index++)
    if (typeof members[index] === 'object') count += keyCount(members[index]);
  return count;
}

/** Finds the keys that one object holds twice with different values, in a document or a definition. */
export function repeatedKeys(root: Place): Diagnostic[] {
  const bytes = root.file.bytes ?? Buffer.from(root.file.text);
  const found: Diagnostic[] = [];

  const search = ({ start, children }: Outline, place: Place): void => {
    const earlier = isObjectAt(bytes, start) ? new Map<string, Outline>() : undefined;
    for (const [index, child] of children.entries()) {
      const key = earlier ? keyOf(bytes, child) : index;
      const twin = earlier?.get(`${key}`);
      earlier?.set(`${key}`, child);
      if (twin && !isDeepStrictEqual(parseJson(bytes, twin), parseJson(bytes, child))) {
        const { line } = locate({ file: place.file, offset: twin.keyStart });
        const message = `"${key}" is already set on line ${line}; only this later value is used`;
        found.push(
          warning('repeated-key', message, locate({ ...childPlace(place, key), offset: child.keyStart })),
        );
      }
      if (child.children.length > 0) search(child, childPlace(place, key));
    }
  };
  search(outline(bytes, root.offset ?? skipSpace(bytes, 0), Infinity, Infinity), root);
  return found;
}
