import { Code, ConnectError } from '@connectrpc/connect';

/** Settles as `promise` does, unless `signal` aborts first. */
const orAbort = <T>(promise: PromiseLike<T>, signal: AbortSignal): Promise<T> =>
  new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    void Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });

/** One call's lifetime. Its signal aborts with a `ConnectError`. */
export interface Scope {
  signal: AbortSignal;
  abort(reason: unknown): void;
  /** Waits for at most the call's timeout. */
  wait<T>(promise: PromiseLike<T>): Promise<T>;
  /** Stops listening to the caller's signal, which may outlive many calls. */
  end(): void;
}

/** A timeout of 0 is no limit. */
export function createScope(caller: AbortSignal | undefined, timeoutMs = 0): Scope {
  const controller = new AbortController();
  const abort = (reason: unknown) => {
    const isTimeout = reason instanceof DOMException && reason.name === 'TimeoutError';
    controller.abort(ConnectError.from(reason, isTimeout ? Code.DeadlineExceeded : Code.Aborted));
  };
  const onCaller = () => abort(caller?.reason);
  if (caller?.aborted) onCaller();
  else caller?.addEventListener('abort', onCaller);
  const expire = () => abort(new ConnectError(`The provider was silent for ${timeoutMs} ms.`, Code.DeadlineExceeded));
  return {
    signal: controller.signal,
    abort,
    wait(promise) {
      const timer = timeoutMs > 0 && timeoutMs < 2 ** 31 ? setTimeout(expire, timeoutMs) : undefined;
      return orAbort(promise, controller.signal).finally(() => clearTimeout(timer));
    },
    end: () => caller?.removeEventListener('abort', onCaller),
  };
}

/** Connect does not pass on a `break` out of a stream. This one cancels the call when its reader leaves. */
export async function* cancelOnExit<T>(
  open: (signal: AbortSignal) => AsyncIterable<T>,
  signal?: AbortSignal,
): AsyncGenerator<T, void> {
  const left = new AbortController();
  try {
    yield* open(signal ? AbortSignal.any([signal, left.signal]) : left.signal);
  } finally {
    left.abort();
  }
}
