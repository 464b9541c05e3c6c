import type { Location } from '../diagnostics/diagnostic.js';
import type { JsonObject } from './json/parse.js';
import { Positions } from './json/positions.js';
import type { Expression, Place, SourceFile } from './model.js';

const positionsByFile = new WeakMap<SourceFile, Positions>();
/** Between a key and its value. */
const MOST_SPACES = 64;

export function childPlace(parent: Place, key: string | number): Place {
  return { file: parent.file, parent, key };
}

/** The file, line, column and JSON path. A place that the file lacks gives its nearest ancestor's line. */
export function locate(place: Place): Location {
  const positions = positionsOf(place.file);
  return describe(place, positions, offsetOf(place, positions));
}

/** As `locate`, but at the member's key. Where the two stand on different lines, it stays at the value. */
export function locateKey(place: Place): Location {
  const location = locate(place);
  if (typeof place.key !== 'string') return location;
  const bytes = place.file.bytes ?? Buffer.from(place.file.text);
  const value = offsetOf(place, positionsOf(place.file));
  const key = JSON.stringify(place.key);
  const before = bytes.toString('utf8', Math.max(0, value - Buffer.byteLength(key) - MOST_SPACES), value);
  const start = before.lastIndexOf(key);
  const isBeside = start >= 0 && /^[ \t]*:[ \t]*$/.test(before.slice(start + key.length));
  return isBeside ? { ...location, column: (location.column ?? 1) - (before.length - start) } : location;
}

/** As `locate`, pointing at the character `offsetInText` (from 0) of the expression. */
export function locateExpression({ text, place, start = 0 }: Expression, offsetInText: number): Location {
  const positions = positionsOf(place.file);
  const offset = positions.inString(offsetOf(place, positions), start + offsetInText);
  return { ...describe(place, positions, offset), expression: text, expressionColumn: offsetInText + 1 };
}

/** An object's keys as the file orders them. JavaScript moves those that look like integers to the front. */
export function keysInFileOrder(object: JsonObject, place: Place): string[] {
  const keys = Object.keys(object);
  if (keys.length < 2 || !/^\d+$/.test(keys[0])) return keys;
  const positions = positionsOf(place.file);
  const starts = positions.children(offsetOf(place, positions));
  return keys.sort((a, b) => (starts.get(a) ?? 0) - (starts.get(b) ?? 0));
}

function positionsOf(file: SourceFile): Positions {
  let positions = positionsByFile.get(file);
  if (!positions)
    positionsByFile.set(file, (positions = new Positions(file.bytes ?? Buffer.from(file.text))));
  return positions;
}

function offsetOf({ offset, parent, key }: Place, positions: Positions): number {
  if (offset !== undefined) return offset;
  if (!parent || key === undefined) return positions.root();
  const container = offsetOf(parent, positions);
  return positions.children(container).get(key) ?? container;
}

function describe(place: Place, positions: Positions, offset: number): Location {
  const location = { file: place.file.name, ...positions.lineAndColumn(offset) };
  return place.parent ? { ...location, path: pathOf(place) } : location;
}

function pathOf({ parent, key }: Place): string {
  if (!parent || key === undefined) return '';
  const before = pathOf(parent);
  if (typeof key === 'number' || !/^[A-Za-z_]\w*$/.test(key)) return `${before}[${JSON.stringify(key)}]`;
  return before ? `${before}.${key}` : key;
}
