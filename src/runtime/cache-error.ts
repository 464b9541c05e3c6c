/** Why some bytes cannot be opened as a cache. */
export class CacheError extends Error {
  override readonly name = 'CacheError';

  constructor(
    readonly code: 'not-a-cache' | 'truncated' | 'damaged' | 'newer-version',
    message: string,
  ) {
    super(message);
  }
}

export function damaged(what: string): CacheError {
  return new CacheError('damaged', `The cache is damaged: ${what}. Bake it again.`);
}
