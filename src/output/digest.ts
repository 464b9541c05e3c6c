import crypto from 'node:crypto';

/** SHA-256 in hexadecimal, as `sha256sum` prints it. */
export function digestOf(contents: string | Uint8Array): string {
  // The quicker call came with Node 20.12.
  return crypto.hash?.('sha256', contents) ?? crypto.createHash('sha256').update(contents).digest('hex');
}

/** A short name for plain data: equal data, equal name. */
export function keyOf(...parts: unknown[]): string {
  return digestOf(JSON.stringify(parts)).slice(0, 32);
}
