import { PenumbraRequestFailure } from '@penumbra-zone/client';

const CODE_PREFIX = /^\[([a-z_]+)\] ?/;

/** An error from the middle of a stream arrives as a plain Error, so its code is read from its message. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error ? CODE_PREFIX.exec(error.message)?.[1] : undefined;

export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.cause === PenumbraRequestFailure.Denied) {
    return 'The wallet did not allow this site. If you blocked it, unblock it in the wallet’s settings.';
  }
  if (error.cause === PenumbraRequestFailure.NeedsLogin) return 'Set up or unlock the wallet, then connect again.';
  return error.message.replace(CODE_PREFIX, '') || `The wallet failed with the code ${codeOf(error)}.`;
}
