/** A problem in what the user gave: usage, experiment or data. Its message names the place and the fix. Exit code 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A run that could not go on, for a reason that the message explains. Exit code 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for a failed call, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
