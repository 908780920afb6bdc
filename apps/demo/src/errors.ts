import { ConnectError } from '@connectrpc/connect';
import { PenumbraRequestFailure } from '@gloam/client';

export function explain(error: unknown): string {
  if (error instanceof ConnectError) return error.rawMessage || `The wallet failed with ${error.message}.`;
  if (!(error instanceof Error)) return String(error);
  if (error.cause === PenumbraRequestFailure.Denied) {
    return 'The wallet did not allow this. If you blocked this site, unblock it in the wallet’s settings.';
  }
  if (error.cause === PenumbraRequestFailure.NeedsLogin) return 'Set up or unlock the wallet, then try again.';
  return error.message;
}
