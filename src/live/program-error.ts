/** Why some bytes cannot be opened as a program, or why one of its entities has stopped. */
export class ProgramError extends Error {
  override readonly name = 'ProgramError';

  constructor(
    readonly code: 'not-a-program' | 'truncated' | 'damaged' | 'newer-version' | 'runaway',
    message: string,
  ) {
    super(message);
  }
}

export function damaged(what: string): ProgramError {
  return new ProgramError('damaged', `The program is damaged: ${what}. Bake it again.`);
}
