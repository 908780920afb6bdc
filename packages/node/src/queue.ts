// The one line that every request to a node waits in. It is empty until the node refuses a request for coming too soon.
import { backoff } from '@gloam/protocol';
import { limited } from './errors.ts';
import { createPace } from './pace.ts';

/** Most urgent first. `read` is whatever a screen or a site is waiting for. */
const PRIORITIES = ['broadcast', 'check', 'blocks', 'read', 'history'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** Plain data, like `Ticket`, since the queue may be on another thread. */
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

/** The node said that it is asked too often, and perhaps how long to wait. */
export interface Refusal {
  retryAfterMs?: number;
}

export interface Queue {
  /** Resolves when the request may be sent. Rejects with the signal's reason, or if the wait would be too long. */
  enter(place: Place, signal?: AbortSignal): Promise<Ticket>;
  /** Says how the node answered. */
  leave(ticket: Ticket, refusal?: Refusal): void;
}

interface Waiter {
  rank: number;
  deadline: number;
  go: () => void;
  giveUp: (error: unknown) => void;
}

/** For a node that keeps refusing, and does not say for how long. */
const SILENCE_MS = { first: 100, longest: 2000 };
/** A node cannot silence the wallet for good with one header. */
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export function createQueue(): Queue {
  const pace = createPace();
  /** In the order that they are to go. */
  let waiters: Waiter[] = [];
  let sentAt = -Infinity;
  let silentUntil = -Infinity;
  let slowdowns = 0;
  let refusalsInARow = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const nextTurn = (now: number): number => Math.max(silentUntil, sentAt + pace.interval(now));

  function pump(): void {
    clearTimeout(timer);
    const now = performance.now();
    while (waiters.length > 0 && nextTurn(now) <= now) {
      sentAt = now;
      waiters.shift()!.go();
    }
    const turn = nextTurn(now);
    for (const waiter of waiters) if (waiter.deadline < turn) waiter.giveUp(limited(silentUntil - now));
    waiters = waiters.filter(({ deadline }) => deadline >= turn);
    if (waiters.length > 0) timer = setTimeout(pump, turn - now);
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
        const ending = <T>(settle: (value: T) => void, value: T): void => {
          signal?.removeEventListener('abort', onAbort);
          settle(value);
        };
        const waiter: Waiter = {
          rank: 2 * PRIORITIES.indexOf(priority) + (isRetry ? 0 : 1),
          deadline: performance.now() + patienceMs,
          go: () => ending(resolve, { slowdowns, hasWaited }),
          giveUp: error => ending(reject, error),
        };
        signal?.addEventListener('abort', onAbort);
        waiters.splice(waiters.findLastIndex(({ rank }) => rank <= waiter.rank) + 1, 0, waiter);
        pump();
        hasWaited = true;
      }),

    leave(ticket, refusal) {
      const now = performance.now();
      // What left before the last slowdown says nothing of the pace since.
      const isCurrent = ticket.slowdowns === slowdowns;
      if (isCurrent && refusal) {
        pace.refused(now);
        slowdowns++;
        silentUntil = Math.max(silentUntil, now + backoff(SILENCE_MS, ++refusalsInARow));
      } else if (isCurrent) {
        pace.accepted(now, ticket.hasWaited);
        refusalsInARow = 0;
      }
      if (refusal?.retryAfterMs) {
        silentUntil = Math.max(silentUntil, now + Math.min(refusal.retryAfterMs, LONGEST_RETRY_AFTER_MS));
      }
      pump();
    },
  };
}
