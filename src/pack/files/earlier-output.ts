import { asList, asObject } from '../json/parse.js';

export const OUTPUT_INDEX = 'index.json';

/** The files that a bake wrote beside this index, and the index itself. None, if it is someone else's. */
export function earlierOutput(readIndex: () => Buffer): ReadonlySet<string> {
  try {
    const { generator, entities } = asObject(JSON.parse(readIndex().toString()));
    if (generator !== 'bonebake') return new Set();
    const files = asList(entities).flatMap((entity) => Object.keys(asObject(asObject(entity).digests)));
    return new Set([OUTPUT_INDEX, ...files]);
  } catch {
    // It is then read like any other file, and its fault reported if it matters.
    return new Set();
  }
}
