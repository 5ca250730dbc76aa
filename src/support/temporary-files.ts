// Code that is stopped by force cannot tidy up, so it tells whoever may stop it what to remove.

/** A file or folder, or the id of a process that leads a group. */
export type Leftover = string | number;

type Listener = (leftover: Leftover, isInUse: boolean) => void;

let listener: Listener | undefined;

export function watchTemporaryFiles(next: Listener): void {
  listener = next;
}

/** Call before the file is made, and after it has gone. */
export function trackTemporaryFile(leftover: Leftover, isInUse: boolean): void {
  listener?.(leftover, isInUse);
}
