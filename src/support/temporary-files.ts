// Code that is stopped by force cannot tidy up, so it tells whoever may stop it which files to remove.

type Listener = (path: string, isInUse: boolean) => void;

let listener: Listener | undefined;

export function watchTemporaryFiles(next: Listener): void {
  listener = next;
}

/** Call before the file is made, and after it has gone. */
export function trackTemporaryFile(path: string, isInUse: boolean): void {
  listener?.(path, isInUse);
}
