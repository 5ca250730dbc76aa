/** A problem in what the user gave: usage, experiment or data. Its message names the place and the fix. Exit code 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A run that could not go on, for a reason that the message explains. Exit code 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

/** Not by `instanceof Error`: in a sandbox such as Jest's, Node's own errors belong to another realm. */
function textField(error: unknown, name: 'message' | 'code'): string | undefined {
  const value = (error as Record<string, unknown> | null | undefined)?.[name];
  return typeof value === 'string' ? value : undefined;
}

export function messageOf(error: unknown): string {
  return textField(error, 'message') ?? String(error);
}

/** The system's code for a failed call, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return textField(error, 'code');
}
