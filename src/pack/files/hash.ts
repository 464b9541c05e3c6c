import { createHash } from 'node:crypto';

/** Tells changed content from unchanged. Each part's length is included, so that parts cannot run together. */
export function hashOf(parts: readonly (Uint8Array | string)[]): string {
  const hash = createHash('sha1').update(`${parts.map(({ length }) => length).join()}:`);
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}
