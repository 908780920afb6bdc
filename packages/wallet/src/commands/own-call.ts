import type { WalletCall } from '@gloam/services';
import type { OpenWallets } from '../open/open-wallets.ts';

/** Longer than a plan waits for change. */
export const OWN_TIMEOUT_MS = 90_000;

/** A call from one of the wallet's own screens, on the active wallet. */
export const ownCall = async (wallets: OpenWallets): Promise<WalletCall> => ({
  wallet: await wallets.active(),
  signal: AbortSignal.timeout(OWN_TIMEOUT_MS),
});
