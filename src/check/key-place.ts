import type { Location } from '../diagnostics.js';
import type { Place, SourceFile } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { splitLines } from './source-lines.js';

const linesByFile = new WeakMap<SourceFile, string[]>();

/** As `locate`, but at the member's key. Where the two stand on different lines, it stays at the value. */
export function locateKey(place: Place): Location {
  const location = locate(place);
  if (typeof place.key !== 'string') return location;
  let lines = linesByFile.get(place.file);
  if (!lines) linesByFile.set(place.file, (lines = splitLines(place.file.text)));

  const { line = 1, column = 1 } = location;
  const key = JSON.stringify(place.key);
  const upToKey = lines[line - 1]
    .slice(0, column - 1)
    .trimEnd()
    .slice(0, -1)
    .trimEnd();
  return upToKey.endsWith(key) ? { ...location, column: upToKey.length - key.length + 1 } : location;
}
