import { parseViewingKey, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { openWalletDatabase, type WalletDatabase } from '@gloam/storage/wallet-database';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Engine } from '../engine/client.ts';
import type { WalletConfig } from '../engine/messages.ts';
import { createNodeClient, type NodeClient } from '../node/client.ts';
import { followRecords, followTransactions, type Records, type Transactions } from './records.ts';

/** One wallet on one chain, as the services see it. It can view and prove, but not sign. */
export interface Wallet {
  chainId: string;
  fullViewingKey: FullViewingKey;
  viewingKey: ViewingKey;
  node: NodeClient;
  engine: Omit<Engine, 'sync' | 'stop'>;
  database: WalletDatabase;
  records: () => Promise<Records>;
  transactions: () => Promise<Transactions>;
}

export async function openWallet(config: WalletConfig, engine: Wallet['engine']): Promise<Wallet> {
  const { chainId } = config;
  const fullViewingKey = new FullViewingKey({ inner: config.fullViewingKey });
  const database = await openWalletDatabase(config.databaseKey, chainId);
  return {
    chainId,
    fullViewingKey,
    viewingKey: parseViewingKey(fullViewingKey),
    node: createNodeClient(config.nodeUrl),
    engine,
    database,
    records: followRecords(database, chainId),
    transactions: followTransactions(database),
  };
}
