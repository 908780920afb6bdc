import { GloamError } from '@gloam/protocol/errors';
import { FULL_GRANT } from '@gloam/services/grants/grant';
import type { Host } from '@gloam/services/host';
import { base64 } from '@scure/base';
import type { ConnectedRequests } from './approvals/connected.ts';
import type { Core } from './core.ts';
import { Locked } from './keyring/keyring.ts';

export const createHost = (
  { ownOrigin, keyring, session, wallets, sites, signerOf }: Core,
  requests: ConnectedRequests,
): Host => ({
  isUnlocked: keyring.isUnlocked,
  wallet: wallets.active,
  onLock: listener => keyring.onLockChange(unlocked => unlocked || listener(new Locked())),

  async grantOf(origin, wallet) {
    if (origin === ownOrigin) return FULL_GRANT;
    const [all, viewing] = await Promise.all([sites.all(), session.viewing()]);
    const active = viewing?.wallets.find(({ id }) => id === viewing.id);
    // One wallet's grant must not open another that was active a moment ago.
    return active?.fullViewingKey === base64.encode(wallet.fullViewingKey.inner)
      ? all.get(origin)?.grants[active.id]
      : undefined;
  },

  onGrantChange(origin, listener) {
    const stops = [
      sites.onGrantsChange(changed => {
        if (changed === origin)
          listener(new GloamError('permission_denied', 'The user changed what this site may do.'));
      }),
      session.onWalletSwitch(() =>
        listener(new GloamError('unavailable', 'The user chose another wallet, which ended this call.')),
      ),
    ];
    return () => stops.forEach(stop => stop());
  },

  requireSigner: async () => void (await signerOf((await wallets.active()).fullViewingKey.inner)),
  approve: (...request) => requests.approve(...request),
  confirm: (...request) => requests.confirm(...request),
});
