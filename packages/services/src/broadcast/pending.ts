// A transaction is on disk from before it is first sent until its fate is known, and its notes are held that long.
import { GloamError } from '@gloam/protocol/errors';
import { put, remove } from '@gloam/storage/table';
import * as tables from '@gloam/storage/tables';
import type { Broadcast } from '@gloam/storage/tables';
import type { WalletCall } from '../call.ts';
import { changes } from '../wallet/changes.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { watchFate } from './fate.ts';

/** Any connected site can add to them, so they must not fill the disk. */
const MAX_PENDING = 256;

export async function remember(wallet: Wallet, sending: Pick<Broadcast, 'id' | 'transaction'>): Promise<Broadcast> {
  const tip = BigInt(wallet.engine.status()?.tip ?? 0);
  const { height = 0n, broadcasts } = await wallet.records();
  if (broadcasts.size >= MAX_PENDING) {
    throw new GloamError(
      'resource_exhausted',
      `${MAX_PENDING} transactions are waiting for a block. Nothing was sent.`,
    );
  }
  const broadcast = { ...sending, height: tip > height ? tip : height, time: Date.now() };
  await wallet.database.commit([put(tables.broadcasts, broadcast)], { flush: true }).catch((cause: unknown) => {
    const message = 'The browser refused to store the transaction, so nothing was sent. The disk may be full.';
    throw new GloamError('unavailable', message, { cause });
  });
  return broadcast;
}

/** If storage refuses, the engine comes to the same fate and tries again. */
export const forget = (wallet: Wallet, id: string): Promise<void> =>
  wallet.database.commit([remove(tables.broadcasts, id)]).catch(() => undefined);

/** The transactions that were broadcast, or may have been, and have not been seen in a block. Oldest first. */
export async function pendingTransactions(wallet: Wallet): Promise<{ id: string }[]> {
  const ids = [...(await wallet.records()).broadcasts.keys()];
  const seen = await Promise.all(ids.map(id => wallet.database.get(tables.transactions, id)));
  return ids.filter((_, at) => !seen[at]).map(id => ({ id }));
}

/** Sees each broadcast through, whether or not its caller is still there. Resolves when the signal aborts. */
export async function keepSending(call: WalletCall): Promise<void> {
  const { wallet, signal } = call;
  const watches = new WeakMap<Broadcast, ReturnType<typeof watchFate>>();

  async function settle(): Promise<void> {
    for (const [id, broadcast] of (await wallet.records()).broadcasts) {
      // While the node was asked about another, this one's caller may have been told that it was refused.
      if (!(await wallet.records()).broadcasts.has(id)) continue;
      const fateOf = watches.get(broadcast) ?? watchFate(call, broadcast);
      watches.set(broadcast, fateOf);
      if ((await fateOf()) !== undefined) await forget(wallet, id);
    }
  }

  try {
    for await (const _change of changes(wallet, signal)) {
      if (wallet.engine.status()?.state === 'synced') await settle().catch(() => undefined);
    }
  } catch {
    // The signal has aborted.
  }
}
