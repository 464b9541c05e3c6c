import { compileGlob } from '../util/glob.js';

/** Tests clip names against `--clip` globs, ignoring case. With no globs, every name matches. */
export function clipMatcher(globs: readonly string[]): (clipName: string) => boolean {
  if (globs.length === 0) return () => true;
  // With `bash`, a single * crosses a slash, so that `controller/*` means what it seems to.
  const matches = compileGlob([...globs], { bash: true, nocase: true, dot: true });
  return (clipName) => globs.includes(clipName) || matches(clipName);
}
