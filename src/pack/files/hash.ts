import { createHash } from 'node:crypto';

/** Tells changed content from unchanged. Each part's length is included, so that parts cannot run together. */
export function hashOf(parts: Iterable<Uint8Array | string>): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}
