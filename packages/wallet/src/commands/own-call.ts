import type { WalletCall } from '@gloam/services';
import type { OpenWallets } from '../open/open-wallets.ts';

/** Longer than a plan waits for change. */
export const OWN_TIMEOUT_MS = 90_000;

/** A call of one of the wallet's own screens, on the wallet that they show. */
export const ownCall = async (wallets: OpenWallets): Promise<WalletCall> => ({
  wallet: await wallets.active(),
  signal: AbortSignal.timeout(OWN_TIMEOUT_MS),
});
