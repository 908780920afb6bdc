import { changes } from '../wallet/changes.ts';
import type { Wallet } from '../wallet/wallet.ts';
import type { View } from './methods.ts';

async function heights(wallet: Wallet): Promise<{ synced: bigint; tip?: bigint; catchingUp: boolean }> {
  // Read in this order, the stored height is never behind the status that vouches for it.
  const sync = wallet.engine.status();
  const { height: synced = 0n } = await wallet.records();
  const tip = sync?.tip === undefined ? undefined : BigInt(Math.max(sync.tip, Number(synced)));
  return { synced, tip, catchingUp: sync?.state !== 'synced' };
}

export const status: View['status'] = async (_request, { wallet }) => {
  const { synced, catchingUp } = await heights(wallet);
  return { fullSyncHeight: synced, partialSyncHeight: synced, catchingUp };
};

/** Dapps take equal heights to mean "synced", so nothing is sent until the node has told its own. */
export const statusStream: View['statusStream'] = async function* (_request, { wallet, signal }) {
  let sent = '';
  for await (const _change of changes(wallet, signal)) {
    const { synced, tip } = await heights(wallet);
    if (tip === undefined || sent === `${synced}/${tip}`) continue;
    sent = `${synced}/${tip}`;
    yield { fullSyncHeight: synced, partialSyncHeight: synced, latestKnownBlockHeight: tip };
  }
};
