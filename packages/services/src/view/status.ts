import { StatusStreamResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { withHeartbeat } from '../heartbeat.ts';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';
import type { View } from './methods.ts';

async function heights(wallet: OpenWallet): Promise<{ synced: bigint; tip?: bigint; catchingUp: boolean }> {
  // Read in this order, the stored height is never behind the sync status.
  const sync = wallet.status();
  const { height: synced = 0n } = await wallet.records();
  const tip = sync?.tip === undefined ? undefined : BigInt(Math.max(sync.tip, Number(synced)));
  return { synced, tip, catchingUp: sync?.state !== 'synced' || synced < (sync.height ?? 0) };
}

export const status: View['status'] = async (_request, { wallet }) => {
  const { synced, catchingUp } = await heights(wallet);
  return { fullSyncHeight: synced, partialSyncHeight: synced, catchingUp };
};

/**
 * Dapps take equal heights to mean "synced", so the first message waits until the node's height is known. A quiet
 * stream repeats its last message, or reports a chain height of 0, which dapps take to mean "unknown".
 */
export const statusStream: View['statusStream'] = async function* (_request, { wallet, signal }) {
  const report = (synced: bigint, tip: bigint) =>
    new StatusStreamResponse({ fullSyncHeight: synced, partialSyncHeight: synced, latestKnownBlockHeight: tip });
  let sent: StatusStreamResponse | undefined;
  async function nextStatus(): Promise<StatusStreamResponse | undefined> {
    const { synced, tip } = await heights(wallet);
    const next = tip === undefined ? undefined : report(synced, tip);
    return next?.equals(sent) ? undefined : next;
  }
  for (;;) {
    const beat = sent ?? report((await heights(wallet)).synced, 0n);
    sent = yield* withHeartbeat(waitFor(wallet, signal, nextStatus), beat);
    yield sent;
  }
};
