/** As `Promise.all`, but fails only once all have ended, so that the caller may free the memory that they use. */
export async function allSettled<T>(jobs: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}
