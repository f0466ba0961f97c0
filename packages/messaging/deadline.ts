/** Node would run a longer timer at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** Settles as the promise does, or rejects after so many milliseconds. */
export function within<T>(milliseconds: number, promise: PromiseLike<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error(`There was no answer within ${milliseconds} ms.`)),
      milliseconds,
    );
    void Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
