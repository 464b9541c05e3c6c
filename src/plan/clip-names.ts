import { createRequire } from 'node:module';
import type picomatch from 'picomatch';

/** Tests clip names against `--clip` globs, ignoring case. With no globs, every name matches. */
export function clipMatcher(globs: readonly string[]): (clipName: string) => boolean {
  if (globs.length === 0) return () => true;
  // Loaded only here, since most runs have no glob.
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  // With `bash`, a single * crosses a slash, so that `controller/*` means what it seems to.
  const matches = compile([...globs], { bash: true, nocase: true, dot: true });
  return (clipName) => globs.includes(clipName) || matches(clipName);
}
