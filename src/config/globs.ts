import { compileGlob } from '../util/glob.js';

/** Ids are not paths, so `/` gets no special meaning. */
const unslashed = (text: string) => text.replaceAll('/', '\u2215');

/**
 * Tests entity ids against globs, ignoring case. A glob without a namespace matches in any namespace, and
 * an id always matches itself, whatever characters it holds. With no globs, every id matches.
 */
export function idMatcher(globs: readonly string[] = []): (id: string) => boolean {
  if (globs.length === 0) return () => true;
  const tests = globs.map((glob) => {
    const matches = compileGlob(unslashed(glob), { nocase: true, dot: true, nonegate: true, windows: false });
    const lacksNamespace = !glob.includes(':');
    return (id: string) =>
      id === glob ||
      matches(unslashed(id)) ||
      (lacksNamespace && matches(unslashed(id.slice(id.indexOf(':') + 1))));
  });
  return (id) => tests.some((test) => test(id));
}
