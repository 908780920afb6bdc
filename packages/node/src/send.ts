// Sends one HTTP request to a node through the queue, with the node's credential. It retries if it is rate-limited.
import type { NodeAddress } from '@gloam/protocol';
import { httpError, limited, unreachable } from './errors.ts';
import type { Priority, Queue, Refusal } from './queue.ts';

export interface SendOptions {
  priority: Priority;
  /** Called with `true` when the request is sent, and with `false` if it goes back into the queue. */
  onSent?: (isInFlight: boolean) => void;
}

/** Returns a response with status 200, or throws a `NodeError` or the signal's reason. */
export type Send = (url: string, init: RequestInit, options: SendOptions) => Promise<Response>;

/**
 * Below every caller's own deadline, so that the error names the rate limit and not a timeout. History requests have no
 * such limit, since nobody is waiting for them.
 */
const MAX_QUEUE_WAIT_MS = 8000;
const MAX_REFUSALS = 6;

/** A `Retry-After` date is measured from the response's `Date` header, since this computer's clock may be wrong. */
function retryAfterOf(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  const wait = Date.parse(value) - (Date.parse(headers.get('date') ?? '') || Date.now());
  return wait >= 0 ? wait : undefined;
}

function refusalIn({ status, headers }: Response): Refusal | undefined {
  const retryAfterMs = retryAfterOf(headers);
  return status === 429 || (status === 503 && retryAfterMs !== undefined) ? { retryAfterMs } : undefined;
}

export const createSend =
  ({ credential }: NodeAddress, queue: Queue): Send =>
  async (url, init, { priority, onSent }) => {
    const headers = new Headers(init.headers);
    if (credential) headers.set(credential.header, credential.value);
    const signal = init.signal ?? undefined;
    const deadline = performance.now() + (priority === 'history' ? Infinity : MAX_QUEUE_WAIT_MS);

    let refusals = 0;
    for (;;) {
      const place = { priority, patienceMs: deadline - performance.now(), isRetry: refusals > 0 };
      const ticket = await queue.enter(place, signal);
      onSent?.(true);
      const response = await fetch(url, {
        ...init,
        headers,
        // No cookies, and no redirects: a node must not be able to send the wallet to a host that the user did not choose.
        credentials: 'omit',
        redirect: 'manual',
        referrerPolicy: 'no-referrer',
        // Otherwise Chromium copies each body into its cache's memory.
        cache: 'no-store',
        // Under HTTP/1.1 the browser has a queue of its own.
        priority: priority === 'history' ? 'low' : 'high',
      }).catch((cause: unknown) => {
        signal?.throwIfAborted();
        throw unreachable(cause);
      });
      const refusal = refusalIn(response);
      queue.leave(ticket, refusal);
      if (response.status === 200) return response;

      // The body is not needed. Cancelling it fails only if its stream has already broken.
      response.body?.cancel().catch(() => undefined);
      if (!refusal) throw httpError(response.status, credential !== undefined);
      refusals++;
      if (refusals === MAX_REFUSALS) throw limited(refusal.retryAfterMs ?? 0);
      onSent?.(false);
    }
  };
