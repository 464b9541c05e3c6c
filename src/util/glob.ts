import { createRequire } from 'node:module';
import type picomatch from 'picomatch';

/** The library is loaded only here, since most runs have no glob. */
export function compileGlob(
  globs: picomatch.Glob,
  options: picomatch.PicomatchOptions,
): (text: string) => boolean {
  return (createRequire(import.meta.url)('picomatch') as typeof picomatch)(globs, options);
}
