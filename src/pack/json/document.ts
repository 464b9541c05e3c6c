import { error, Refusal, warning, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import { overLimit, type Limits } from '../../diagnostics/limits.js';
import { JsonFault, JsonTooDeep, outline, skipSpace, type Outline } from './outline.js';
import { Positions } from './positions.js';

/** Deep enough to show a geometry's `description` and an entity's `identifier`. */
const LEVELS = 3;

/** Checks a whole file and outlines it. An empty file gives nothing, and a broken one is refused. */
export function outlineDocument(
  file: string,
  bytes: Buffer,
  limits: Limits,
  diagnostics: Diagnostic[],
): Outline | undefined {
  const at = (offset: number): Location => ({ file, ...new Positions(bytes).lineAndColumn(offset) });
  try {
    const start = skipSpace(bytes, 0);
    if (start === bytes.length) {
      diagnostics.push(warning('empty-file', 'the file is empty, so it defines nothing', { file }));
      return undefined;
    }
    const document = outline(bytes, start, LEVELS, limits.jsonDepth);
    const rest = skipSpace(bytes, document.end);
    if (rest < bytes.length) {
      const message = 'the JSON has ended before this; the rest of the file is ignored';
      diagnostics.push(warning('trailing-text', message, at(rest)));
    }
    return document;
  } catch (thrown) {
    if (thrown instanceof JsonTooDeep)
      throw overLimit('jsonDepth', limits, 'JSON nesting', at(thrown.offset));
    if (thrown instanceof JsonFault) {
      throw new Refusal(error('invalid-json', `${thrown.message}; the file is left out`, at(thrown.offset)));
    }
    // Only a limit raised beyond what the stack can hold comes here.
    if (thrown instanceof RangeError) {
      throw new Refusal(error('invalid-json', 'the JSON is nested too deeply to be read', { file }));
    }
    throw thrown;
  }
}
