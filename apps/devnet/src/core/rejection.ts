import { messageOf } from '../message-of.ts';

/** Why the chain refuses a transaction. Clients match on these reasons, so they are worded as the real node's log is. */
export class Rejection extends Error {
  override name = 'Rejection';
}

export function ensure(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Rejection(reason);
}

const explained = (stage: string, error: unknown): unknown =>
  error instanceof Rejection ? new Rejection(`${stage}: ${error.message}`) : error;

/** Runs `check`, and puts `stage` before the reason of a rejection. */
export function during<T>(stage: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw explained(stage, error);
  }
}

/** Runs a `read` that knows nothing of rejections, and makes one of whatever it throws. */
export function rejecting<T>(reason: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Rejection(`${reason}: ${messageOf(error)}`);
  }
}

export const duringAsync = <T>(stage: string, check: Promise<T>): Promise<T> =>
  check.catch((error: unknown) => {
    throw explained(stage, error);
  });
