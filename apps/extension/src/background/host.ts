import type { Transport } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import type { Host } from '@gloam/services/call';
import { FULL_GRANT } from '@gloam/services/grants/grant';
import { createServices } from '@gloam/services/router';
import { base64 } from '@scure/base';
import { EXTENSION_ORIGIN } from '../origin.ts';
import { askToConfirm, askToSign } from './approvals.ts';
import { onWalletClosed, unlockedWallet } from './current-wallet.ts';
import { isUnlocked, requireSigner, signers } from './keyring.ts';
import { viewingSide } from './session.ts';
import { grantsIn, knownSites, onGrantsChange } from './standings.ts';
import { onWalletSwitch } from './wallets.ts';

const grantOf: Host['grantOf'] = async (origin, wallet) => {
  if (origin === EXTENSION_ORIGIN) return FULL_GRANT;
  const [sites, viewing] = await Promise.all([knownSites(), viewingSide()]);
  // One wallet's grant must not open another that was active a moment ago.
  if (viewing?.fullViewingKey !== base64.encode(wallet.fullViewingKey.inner)) return undefined;
  return grantsIn(sites[origin])[viewing.id];
};

const onGrantChange: Host['onGrantChange'] = (origin, listener) => {
  const stops = [
    onGrantsChange(changed => {
      if (changed === origin) listener(new GloamError('permission_denied', 'The user changed what this site may do.'));
    }),
    onWalletSwitch(() =>
      listener(new GloamError('unavailable', 'The user chose another wallet, which ended this call.')),
    ),
  ];
  return () => stops.forEach(stop => stop());
};

const host: Host = {
  isUnlocked,
  wallet: unlockedWallet,
  onWalletClosed,
  grantOf,
  onGrantChange,
  requireSigner,
  approve: askToSign,
  confirm: askToConfirm,
  ...signers,
};

/** The services for a site, or for the wallet's own origin. */
export const transportFor = (origin: string): Transport => createServices(host, origin);
