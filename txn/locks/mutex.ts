/** Runs asynchronous jobs one at a time, in the order of asking. */
export class Mutex {
  private last: Promise<unknown> = Promise.resolve();
  private jobs = 0;

  get busy(): boolean {
    return this.jobs > 0;
  }

  run<T>(job: () => T | Promise<T>): Promise<T> {
    this.jobs++;
    const result = this.last.then(job).finally(() => this.jobs--);
    this.last = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  /** Resolves after the jobs that were asked for so far. */
  async idle(): Promise<void> {
    await this.last;
  }
}
