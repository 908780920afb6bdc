// A slow or guarded line to a node, as switches: what a public node's gateway and a poor connection do to its calls.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

export interface NetworkConditions {
  /** Added to each call. */
  delayMs?: number | undefined;
  /** Shared by all replies. */
  bytesPerSecond?: number | undefined;
  /** Past this many within a second, a call gets HTTP 429. */
  requestsPerSecond?: number | undefined;
  /** The `Retry-After` of such a refusal, in seconds. By default it has none. */
  retryAfter?: number | undefined;
  /** A reply that is still open after this long is cut off. */
  streamLimitMs?: number | undefined;
}

/** Replies take turns on the line in pieces that last about this long. */
const SLICE_MS = 20;

export function checkConditions(line: NetworkConditions): void {
  for (const [name, value] of Object.entries(line) as [string, number | undefined][]) {
    const least = name === 'delayMs' || name === 'retryAfter' ? 0 : 1;
    if (value === undefined || (Number.isSafeInteger(value) && value >= least && value < 2 ** 31)) continue;
    throw new RangeError(`${name} must be a whole number from ${least} to ${2 ** 31 - 1}, not ${value}.`);
  }
}

/** Puts `listener` behind whatever line `current` gives when a call arrives. Only gRPC-web calls go over it. */
export function underConditions(listener: RequestListener, current: () => NetworkConditions): RequestListener {
  let admitted: number[] = [];
  let freeAt = 0;

  function admits(limit = Infinity): boolean {
    const now = performance.now();
    admitted = limit === Infinity ? [] : admitted.filter(at => at > now - 1000);
    return admitted.length < limit && admitted.push(now) > 0;
  }

  /** The listener is told that each write was taken at once, so the bytes wait here, as they would in a gateway. */
  function throttle(response: ServerResponse, bytesPerSecond: number): void {
    const write = response.write.bind(response);
    const end = response.end.bind(response);
    const size = Math.ceil((bytesPerSecond * SLICE_MS) / 1000);
    let sent = Promise.resolve();
    async function trickle(bytes: Uint8Array): Promise<void> {
      for (let at = 0; at < bytes.length && !response.destroyed; at += size) {
        const slice = bytes.subarray(at, at + size);
        // A timer fires late, and the line must not lose that time.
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
    line: NetworkConditions,
    isAdmitted: boolean,
  ): void {
    if (!isAdmitted) {
      if (line.retryAfter !== undefined) response.setHeader('retry-after', line.retryAfter);
      response.writeHead(429, { 'access-control-allow-origin': '*', 'access-control-expose-headers': '*' });
      request.resume();
      return void response.end();
    }
    if (line.streamLimitMs) {
      const timer = setTimeout(() => response.destroy(), line.streamLimitMs);
      response.on('close', () => clearTimeout(timer));
    }
    if (line.bytesPerSecond) throttle(response, line.bytesPerSecond);
    listener(request, response);
  }

  return (request, response) => {
    if (!request.headers['content-type']?.startsWith('application/grpc-web')) return listener(request, response);
    const line = current();
    const isAdmitted = admits(line.requestsPerSecond);
    if (line.delayMs) setTimeout(serve, line.delayMs, request, response, line, isAdmitted);
    else serve(request, response, line, isAdmitted);
  };
}
