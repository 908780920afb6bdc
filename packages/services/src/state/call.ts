import { GloamError } from '@gloam/protocol';
import type { OpenWallet } from './wallet.ts';

/** A call on a wallet. Its signal also aborts when the wallet locks. */
export interface WalletCall {
  wallet: OpenWallet;
  signal: AbortSignal;
  /** The request's headers. The caller sets them, so they are not trusted. */
  header?: Headers;
}

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new GloamError('invalid_argument', `The request has no ${name}.`);
  return value;
}
