import { ConnectError } from '@connectrpc/connect';
import { codeToString } from '@connectrpc/connect/protocol-connect';
import { type ErrorCode, GloamError } from '@gloam/protocol/errors';
import { StalePlan } from '@gloam/protocol/plan/stale';
import type { TransactionRecord } from '@gloam/storage/transaction-record';

export type Problem = NonNullable<TransactionRecord['problem']>;

/** An error as a record keeps it. The code `aborted` means that planning again may help. */
export function problemOf(error: unknown, { isReplacement }: Pick<TransactionRecord, 'isReplacement'> = {}): Problem {
  // What it replaces may be just what made it stale, and a third try would pay twice.
  if (error instanceof StalePlan && isReplacement) {
    return {
      code: 'failed_precondition',
      message: `${error.reason} The one in doubt may have been paid instead: look at History.`,
    };
  }
  if (error instanceof GloamError) return { code: error.code, message: error.message };
  if (error instanceof ConnectError) return { code: codeToString(error.code) as ErrorCode, message: error.rawMessage };
  return { code: 'internal', message: `Gloam met an unexpected error: ${String(error)}` };
}

export const errorOf = ({ code, message }: Problem): GloamError => new GloamError(code, message);
