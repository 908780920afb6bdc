import { messageOf } from '../message-of.ts';

/** The reason that the chain rejects a transaction. Clients match on the text, so it copies the real node's log. */
export class Rejection extends Error {
  override name = 'Rejection';
}

export function ensure(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Rejection(reason);
}

const withStage = (stage: string, error: unknown): unknown =>
  error instanceof Rejection ? new Rejection(`${stage}: ${error.message}`) : error;

/** Runs `check`. If it throws a `Rejection`, prefixes the reason with `stage`. */
export function during<T>(stage: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw withStage(stage, error);
  }
}

/** Runs `read`, and converts any error that it throws into a `Rejection`. */
export function rejecting<T>(reason: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Rejection(`${reason}: ${messageOf(error)}`);
  }
}

export const duringAsync = <T>(stage: string, check: Promise<T>): Promise<T> =>
  check.catch((error: unknown) => {
    throw withStage(stage, error);
  });
