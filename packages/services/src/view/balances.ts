import { addressAt } from '@gloam/crypto-wasm';
import { toAmount } from '@gloam/protocol';
import type { Holding } from '@gloam/protocol/portfolio';
import { idOf } from '@gloam/storage';
import { hexToBytes } from '@noble/hashes/utils.js';
import { AssetId, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { priorityOf } from '../state/for-dapps.ts';
import { holdingsIn, type Overview } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { inAccount, isAsset } from './filters.ts';
import type { View } from './methods.ts';
import { viewAmount } from './values.ts';

async function readHoldings(wallet: OpenWallet): Promise<{ records: Overview; all: readonly Holding[] }> {
  const overview = await wallet.overview();
  const stored = overview.balances?.holdings.map(([account, asset, amount]) => ({
    account,
    assetId: new AssetId({ inner: new Uint8Array(hexToBytes(asset)) }),
    amount: BigInt(amount),
  }));
  if (stored) return { records: overview, all: stored };
  const records = await wallet.records();
  return { records, all: holdingsIn(records) };
}

/**
 * Sorted by account and then by priority, since minifront's forms default to the first. It never waits for the node.
 */
export const balances: View['balances'] = async function* ({ accountFilter, assetIdFilter }, { wallet }) {
  const isWanted = isAsset(assetIdFilter);
  const { records, all } = await readHoldings(wallet);
  const addresses = new Map<number, AddressView>();
  const holdings = all
    .filter(({ account, assetId }) => inAccount(accountFilter, account) && isWanted(assetId))
    .map(holding => {
      const metadata = records.assets.metadataOf(holding.assetId);
      return { ...holding, metadata, priority: metadata ? priorityOf(metadata) : 0n };
    })
    .sort(
      (a, b) =>
        a.account - b.account || Number(b.priority - a.priority) || idOf(a.assetId).localeCompare(idOf(b.assetId)),
    );

  for (const { account, assetId, amount, metadata } of holdings) {
    if (!addresses.has(account)) {
      const value = { address: addressAt(wallet.viewingKey, { account }), index: { account } };
      addresses.set(account, new AddressView({ addressView: { case: 'decoded', value } }));
    }
    const balanceView = metadata
      ? viewAmount(wallet, records, metadata, amount)
      : new ValueView({ valueView: { case: 'unknownAssetId', value: { assetId, amount: toAmount(amount) } } });
    yield { accountAddress: addresses.get(account), balanceView };
  }
};
