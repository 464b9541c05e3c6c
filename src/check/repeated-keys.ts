import { isDeepStrictEqual } from 'node:util';
import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { isObjectAt, outline, skipSpace, type Outline } from '../pack/json/outline.js';
import { keyOf, parseJson } from '../pack/json/parse.js';
import type { Place } from '../pack/model.js';
import { childPlace, locate } from '../pack/place.js';

/** Finds the keys that one object holds twice with different values. Parsed JSON no longer shows them. */
export function repeatedKeys(document: Place): Diagnostic[] {
  const bytes = document.file.bytes ?? Buffer.from(document.file.text);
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
  search(outline(bytes, skipSpace(bytes, 0), Infinity, Infinity), document);
  return found;
}
