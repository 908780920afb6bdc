/** The official client gives up on a stream that is quiet for a minute. */
const HEARTBEAT_MS = 20_000;

const settlesWithin = (promise: Promise<unknown>, ms: number): Promise<boolean> =>
  new Promise(resolve => {
    const timer = setTimeout(resolve, ms, false);
    // A rejection is not lost: `withHeartbeat` returns the promise itself.
    void Promise.allSettled([promise]).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });

/** Waits for `promise` inside a stream, and yields `beat` at intervals until it settles. */
export async function* withHeartbeat<T, Beat>(promise: Promise<T>, beat: Beat): AsyncGenerator<Beat, T> {
  while (!(await settlesWithin(promise, HEARTBEAT_MS))) yield beat;
  return promise;
}
