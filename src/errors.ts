/** A failure the user can mend. Its message says what happened, where, and what to do; no stack trace is shown. */
export class UserError extends Error {}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
