// Waiting, and how long to wait before another try.

export interface Backoff {
  /** The wait after the first failure. */
  first: number;
  longest: number;
  /** What each further failure multiplies the wait by. 2 by default. */
  factor?: number;
}

/** The wait after this many failures in a row, in the unit of `first`. */
export const backoff = ({ first, longest, factor = 2 }: Backoff, failures: number): number =>
  Math.min(first * factor ** Math.max(0, failures - 1), longest);

/** Waits, and throws the signal's reason as soon as it aborts. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise<void>(resolve => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', wake);
  }).then(() => signal?.throwIfAborted());
}

/**
 * Marks a promise that is awaited later, or never if its work is abandoned, so that its rejection is not reported as
 * unhandled.
 */
export function markHandled<T>(promise: Promise<T>): Promise<T> {
  // The error is not lost: the promise that is returned still rejects for whoever awaits it.
  promise.catch(() => undefined);
  return promise;
}

/** Settles as `promise` does, or with the signal's reason if that aborts first. The work itself goes on. */
export const untilAborted = <T>(promise: Promise<T>, signal: AbortSignal): Promise<T> =>
  new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason as Error);
    if (signal.aborted) onAbort();
    else signal.addEventListener('abort', onAbort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
  });

/** Lets one task wait for a signal from another. */
export interface Notifier {
  /** Resolves at the next call of `notify`. */
  next(): Promise<void>;
  notify(): void;
}

export function createNotifier(): Notifier {
  let waiting: (() => void)[] = [];
  return {
    next: () => new Promise(resolve => waiting.push(resolve)),
    notify() {
      const woken = waiting;
      waiting = [];
      for (const wake of woken) wake();
    },
  };
}
