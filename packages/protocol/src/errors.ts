import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';

/** gRPC's status codes, so that an error keeps its meaning when it crosses the RPC edge. */
export type ErrorCode =
  | 'canceled'
  | 'unknown'
  | 'invalid_argument'
  | 'deadline_exceeded'
  | 'not_found'
  | 'already_exists'
  | 'permission_denied'
  | 'resource_exhausted'
  | 'failed_precondition'
  | 'aborted'
  | 'out_of_range'
  | 'unimplemented'
  | 'internal'
  | 'unavailable'
  | 'data_loss'
  | 'unauthenticated';

/** The cause of an error as data, for a caller that acts on it or words it differently. It crosses threads with the error. */
export type Reason =
  | { kind: 'ambiguous amount' }
  | { kind: 'denied' }
  /** `fee` is the part of `required` that is the fee. */
  | { kind: 'insufficient funds'; account: number; assetId: AssetId; available: bigint; required: bigint; fee: bigint };

/**
 * The base of every error that the wallet raises on purpose. Its message is for a person, and is what a dapp is sent.
 * Code must look at the class, `code` or `reason`, and never at the message.
 */
export class GloamError extends Error {
  override name = 'GloamError';
  readonly code: ErrorCode;
  readonly reason?: Reason;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { reason?: Reason }) {
    super(message, options);
    this.code = code;
    this.reason = options?.reason;
  }
}

/** Returns what `read` returns, or undefined if it throws. It is for input that may be malformed or half typed. */
export function ifValid<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    // Bad input is expected here, and the caller handles undefined.
    return undefined;
  }
}
