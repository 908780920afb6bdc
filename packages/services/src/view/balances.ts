import { addressAt } from '@gloam/crypto-wasm/viewing-key';
import { toAmount } from '@gloam/protocol/amount';
import { holdingsOf } from '@gloam/protocol/portfolio/holdings';
import { ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { inAccount, isAsset } from './filters.ts';
import type { View } from './methods.ts';
import { viewAmount } from './values.ts';

/** It never waits for the node. */
export const balances: View['balances'] = async function* ({ accountFilter, assetIdFilter }, { wallet }) {
  const isWanted = isAsset(assetIdFilter);
  const records = await wallet.records();
  const addresses = new Map<number, AddressView>();

  for (const { account, assetId, amount } of holdingsOf(records.notes.values())) {
    if (!inAccount(accountFilter, account) || !isWanted(assetId)) continue;
    if (!addresses.has(account)) {
      const value = { address: addressAt(wallet.viewingKey, { account }), index: { account } };
      addresses.set(account, new AddressView({ addressView: { case: 'decoded', value } }));
    }
    const metadata = records.assets.metadataOf(assetId);
    const balanceView = metadata
      ? viewAmount(wallet, records, metadata, amount)
      : new ValueView({ valueView: { case: 'unknownAssetId', value: { assetId, amount: toAmount(amount) } } });
    yield { accountAddress: addresses.get(account), balanceView };
  }
};
