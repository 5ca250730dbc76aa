/** Settles as `work` does, unless that takes too long. The work is not ended, only no longer waited for. */
export function within<T>(milliseconds: number, work: Promise<T>, message = 'ETIMEDOUT'): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(message)), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
