import 'fake-indexeddb/auto';
import { randomBytes } from 'node:crypto';
import { put } from '@gloam/storage/table';
import { broadcasts, height } from '@gloam/storage/tables';
import { openWalletDatabase } from '@gloam/storage/wallet-database';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expect, it } from 'vitest';
import { forgetChain } from './forget-chain.ts';

it('forgets what was scanned on one chain, but not a pending broadcast or another chain', async () => {
  const key = randomBytes(32);
  const open = () => Promise.all(['one', 'other'].map(chainId => openWalletDatabase(key, chainId)));
  const pending = { id: 'ab', transaction: new Transaction(), height: 7n, time: 1 };
  for (const database of await open()) {
    await database.commit([put(height, 9n), put(broadcasts, pending)]);
    database.close();
  }
  await forgetChain(key, 'one');
  const [one, other] = await open();
  expect([await one.get(height), await other.get(height)]).toEqual([undefined, 9n]);
  expect(await one.all(broadcasts)).toEqual([pending]);
  [one, other].forEach(database => database.close());
});
