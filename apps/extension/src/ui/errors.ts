import { ConnectError } from '@connectrpc/connect';

/** What was thrown, as a sentence for the user. */
export function messageOf(error: unknown): string {
  if (error instanceof ConnectError) return error.rawMessage;
  return error instanceof Error ? error.message : String(error);
}
