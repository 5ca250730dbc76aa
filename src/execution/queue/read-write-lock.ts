/** Lets work go on side by side, in order of arrival, except work that must be alone. */
export class ReadWriteLock {
  private everything: Promise<unknown> = Promise.resolve();
  private lastAlone: Promise<unknown> = Promise.resolve();

  take<T>(alone: boolean, work: () => Promise<T>): Promise<T> {
    const result = (alone ? this.everything : this.lastAlone).then(work);
    this.everything = Promise.allSettled([this.everything, result]).then(() => {});
    if (alone) this.lastAlone = this.everything;
    return result;
  }
}
