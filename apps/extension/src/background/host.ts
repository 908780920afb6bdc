import type { Transport } from '@connectrpc/connect';
import type { Host } from '@gloam/services/call';
import { createServices } from '@gloam/services/router';
import { askToConfirm, askToSign } from './approvals.ts';
import { onWalletClosed, unlockedWallet } from './current-wallet.ts';
import { isUnlocked, signers } from './keyring.ts';

const host: Host = {
  isUnlocked,
  wallet: unlockedWallet,
  onWalletClosed,
  approve: askToSign,
  confirm: askToConfirm,
  ...signers,
};

/** The services for a site, or for the wallet's own origin. */
export const transportFor = (origin: string): Transport => createServices(host, origin);
