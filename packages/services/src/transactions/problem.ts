import { ConnectError } from '@connectrpc/connect';
import { codeToString } from '@connectrpc/connect/protocol-connect';
import { type ErrorCode, GloamError } from '@gloam/protocol';
import type { Problem } from '@gloam/storage';

export type { Problem };

/** Converts an error to the form that a record stores. The code `aborted` means that planning again may help. */
export function problemOf(error: unknown): Problem {
  if (error instanceof GloamError) return { code: error.code, message: error.message };
  if (error instanceof ConnectError) return { code: codeToString(error.code) as ErrorCode, message: error.rawMessage };
  return { code: 'internal', message: `Gloam met an unexpected error: ${String(error)}` };
}

export const errorOf = ({ code, message }: Problem): GloamError => new GloamError(code, message);
