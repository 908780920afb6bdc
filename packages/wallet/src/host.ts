import { GloamError } from '@gloam/protocol';
import { FULL_GRANT, type Host } from '@gloam/services';
import { base64 } from '@scure/base';
import type { ConnectedRequests } from './approvals/connected.ts';
import type { Uses } from './core.ts';
import { Locked } from './locked.ts';

export const createHost = (
  {
    ownOrigin,
    keyring,
    session,
    walletFor,
    sites,
    signerOf,
  }: Uses<'ownOrigin' | 'session' | 'keyring' | 'sites' | 'walletFor' | 'signerOf'>,
  requests: ConnectedRequests,
): Host => ({
  isUnlocked: keyring.isUnlocked,
  wallet: walletFor,
  onLock: listener =>
    keyring.onLockChange(unlocked => {
      if (!unlocked) listener(new Locked());
    }),

  async grantOf(origin, wallet) {
    if (origin === ownOrigin) return FULL_GRANT;
    const [connection, viewing] = await Promise.all([sites.connectionOf(origin), session.viewing()]);
    const own = viewing?.wallets.find(({ id }) => id === connection?.walletId);
    // The site may just have been moved, and its new grant must not apply to the wallet that it was on before.
    return own?.fullViewingKey === base64.encode(wallet.fullViewingKey.inner) ? connection?.grant : undefined;
  },

  onGrantChange: (origin, listener) =>
    origin === ownOrigin
      ? session.onWalletSwitch(() =>
          listener(new GloamError('unavailable', 'The user chose another wallet, which ended this call.')),
        )
      : sites.onChange(changed => {
          if (changed === origin)
            listener(new GloamError('permission_denied', 'The user changed what this site may do.'));
        }),

  requireSigner: async (wallet, plan) => {
    const signer = await signerOf(wallet.fullViewingKey.inner);
    if (plan) signer.check?.(plan);
  },
  offerUnlock: (...request) => requests.offerUnlock(...request),
  approve: (...request) => requests.approve(...request),
  confirm: (...request) => requests.confirm(...request),
});
