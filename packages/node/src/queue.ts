// The priority queue that every request to a node goes through. It delays nothing until the node's rate limit is hit.
import { backoff } from '@gloam/protocol';
import { limited } from './errors.ts';
import { createRateEstimator } from './rate-estimator.ts';

/** Most urgent first. `read` is whatever a screen or a site is waiting for. */
const PRIORITIES = ['broadcast', 'check', 'blocks', 'read', 'history'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** A request to join the queue. It is plain data, like `Ticket`, since the queue may be on another thread. */
export interface Place {
  priority: Priority;
  /** The longest that the request may wait. */
  patienceMs: number;
  /** A request that was refused goes ahead of the others of its priority. */
  isRetry: boolean;
}

export interface Ticket {
  /** How many times the queue had slowed down when it let the request go. */
  slowdowns: number;
  hasWaited: boolean;
}

/** The node refused a request because of its rate limit, and may have said how long to wait. */
export interface Refusal {
  retryAfterMs?: number;
}

export interface Queue {
  /** Resolves when the request may be sent. Rejects with the signal's reason, or if the wait would be too long. */
  enter(place: Place, signal?: AbortSignal): Promise<Ticket>;
  /** Reports whether the node accepted the request. */
  leave(ticket: Ticket, refusal?: Refusal): void;
}

interface Waiter {
  rank: number;
  deadline: number;
  admit: () => void;
  reject: (error: unknown) => void;
}

/** The backoff for a node that keeps refusing, and does not say for how long. */
const PAUSE_MS = { first: 100, longest: 2000 };
/** Caps `Retry-After`, so that one header cannot stop the wallet's requests for good. */
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export function createQueue(): Queue {
  const rate = createRateEstimator();
  /** In the order in which they will be sent. */
  let waiters: Waiter[] = [];
  let sentAt = -Infinity;
  let pausedUntil = -Infinity;
  let slowdowns = 0;
  let refusalsInARow = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const nextSendTime = (now: number): number => Math.max(pausedUntil, sentAt + rate.interval(now));

  function pump(): void {
    clearTimeout(timer);
    const now = performance.now();
    while (waiters.length > 0 && nextSendTime(now) <= now) {
      sentAt = now;
      waiters.shift()!.admit();
    }
    const sendTime = nextSendTime(now);
    for (const waiter of waiters) if (waiter.deadline < sendTime) waiter.reject(limited(pausedUntil - now));
    waiters = waiters.filter(({ deadline }) => deadline >= sendTime);
    if (waiters.length > 0) timer = setTimeout(pump, sendTime - now);
  }

  return {
    enter: ({ priority, patienceMs, isRetry }, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        let hasWaited = false;
        const onAbort = (): void => {
          waiters = waiters.filter(other => other !== waiter);
          reject(signal?.reason as Error);
          pump();
        };
        const finish = <T>(settle: (value: T) => void, value: T): void => {
          signal?.removeEventListener('abort', onAbort);
          settle(value);
        };
        const waiter: Waiter = {
          rank: 2 * PRIORITIES.indexOf(priority) + (isRetry ? 0 : 1),
          deadline: performance.now() + patienceMs,
          admit: () => finish(resolve, { slowdowns, hasWaited }),
          reject: error => finish(reject, error),
        };
        signal?.addEventListener('abort', onAbort);
        const position = waiters.findLastIndex(({ rank }) => rank <= waiter.rank) + 1;
        waiters.splice(position, 0, waiter);
        pump();
        // If that `pump` admitted the request, its ticket was made before this line.
        hasWaited = true;
      }),

    leave(ticket, refusal) {
      const now = performance.now();
      // A request that was sent before the last slowdown says nothing about the current rate.
      const isCurrent = ticket.slowdowns === slowdowns;
      if (isCurrent && refusal) {
        rate.refused(now);
        slowdowns++;
        refusalsInARow++;
        pausedUntil = Math.max(pausedUntil, now + backoff(PAUSE_MS, refusalsInARow));
      } else if (isCurrent) {
        rate.accepted(now, ticket.hasWaited);
        refusalsInARow = 0;
      }
      if (refusal?.retryAfterMs) {
        pausedUntil = Math.max(pausedUntil, now + Math.min(refusal.retryAfterMs, LONGEST_RETRY_AFTER_MS));
      }
      pump();
    },
  };
}
