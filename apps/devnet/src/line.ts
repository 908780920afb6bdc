// Simulates a poor connection or a public node's gateway: latency, limited bandwidth, a rate limit and stream timeouts.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

export interface NetworkConditions {
  /** Latency added to each call. */
  delayMs?: number | undefined;
  /** Bandwidth, shared by all replies. */
  bytesPerSecond?: number | undefined;
  /** The rate limit. Further calls within one second get HTTP 429. */
  requestsPerSecond?: number | undefined;
  /** The `Retry-After` header of a 429, in seconds. It is omitted by default. */
  retryAfter?: number | undefined;
  /** A reply that is still open after this long is cut off. */
  streamLimitMs?: number | undefined;
}

/** Concurrent replies are interleaved in slices that each take about this long to send. */
const SLICE_MS = 20;

export function checkConditions(conditions: NetworkConditions): void {
  for (const [name, value] of Object.entries(conditions) as [string, number | undefined][]) {
    const least = name === 'delayMs' || name === 'retryAfter' ? 0 : 1;
    if (value === undefined || (Number.isSafeInteger(value) && value >= least && value < 2 ** 31)) continue;
    throw new RangeError(`${name} must be a whole number from ${least} to ${2 ** 31 - 1}, not ${value}.`);
  }
}

/** Wraps `listener` in the conditions that `current` returns when a call arrives. Only gRPC-web calls are affected. */
export function underConditions(listener: RequestListener, current: () => NetworkConditions): RequestListener {
  let admittedAt: number[] = [];
  /** When the shared link will have sent every slice that is scheduled so far. */
  let freeAt = 0;

  function tryAdmit(limit = Infinity): boolean {
    const now = performance.now();
    admittedAt = limit === Infinity ? [] : admittedAt.filter(at => at > now - 1000);
    if (admittedAt.length >= limit) return false;
    admittedAt.push(now);
    return true;
  }

  /** Every write succeeds at once, with no backpressure. The bytes are buffered here, as they would be in a gateway. */
  function throttle(response: ServerResponse, bytesPerSecond: number): void {
    const write = response.write.bind(response);
    const end = response.end.bind(response);
    const size = Math.ceil((bytesPerSecond * SLICE_MS) / 1000);
    let sent = Promise.resolve();
    async function trickle(bytes: Uint8Array): Promise<void> {
      for (let at = 0; at < bytes.length && !response.destroyed; at += size) {
        const slice = bytes.subarray(at, at + size);
        // Timers fire late. Catching up by at most one slice keeps that from lowering the bandwidth.
        freeAt = Math.max(freeAt, performance.now() - SLICE_MS) + (1000 * slice.length) / bytesPerSecond;
        if (freeAt > performance.now()) await sleep(freeAt - performance.now());
        write(slice);
      }
    }
    const enqueue = (chunk?: unknown, done?: unknown): boolean => {
      if (typeof chunk === 'string' || chunk instanceof Uint8Array) sent = sent.then(() => trickle(Buffer.from(chunk)));
      if (typeof done === 'function') (done as () => void)();
      return true;
    };
    Object.assign(response, {
      write: enqueue,
      end(chunk?: unknown) {
        enqueue(chunk);
        void sent.then(() => end());
        return response;
      },
    });
  }

  function serve(
    request: IncomingMessage,
    response: ServerResponse,
    conditions: NetworkConditions,
    isAdmitted: boolean,
  ): void {
    if (!isAdmitted) {
      if (conditions.retryAfter !== undefined) response.setHeader('retry-after', conditions.retryAfter);
      response.writeHead(429, { 'access-control-allow-origin': '*', 'access-control-expose-headers': '*' });
      request.resume();
      response.end();
      return;
    }
    if (conditions.streamLimitMs) {
      const timer = setTimeout(() => response.destroy(), conditions.streamLimitMs);
      response.on('close', () => clearTimeout(timer));
    }
    if (conditions.bytesPerSecond) throttle(response, conditions.bytesPerSecond);
    listener(request, response);
  }

  return (request, response) => {
    if (!request.headers['content-type']?.startsWith('application/grpc-web')) return listener(request, response);
    const conditions = current();
    const isAdmitted = tryAdmit(conditions.requestsPerSecond);
    if (conditions.delayMs) setTimeout(serve, conditions.delayMs, request, response, conditions, isAdmitted);
    else serve(request, response, conditions, isAdmitted);
  };
}
