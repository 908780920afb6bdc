import { addressAt } from '@gloam/crypto-wasm/viewing-key';
import { fromAmount, toAmount } from '@gloam/protocol/amount';
import { assetKey, viewValue } from '@gloam/protocol/assets';
import { idOf } from '@gloam/storage/tables';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { unspentNotes } from '../wallet/records.ts';
import { ranked } from './assets.ts';
import type { View } from './methods.ts';

/** One balance for each account and asset, whichever of the account's addresses its notes came to. */
export const balances: View['balances'] = async function* ({ accountFilter, assetIdFilter }, { wallet }) {
  const records = await wallet.records();
  const onlyAsset = assetIdFilter && assetKey(assetIdFilter);
  const accounts = new Map<number, Map<string, { assetId: AssetId; amount: bigint }>>();

  for (const { note, addressIndex } of unspentNotes(records)) {
    const [account, assetId, amount] = [
      addressIndex?.account ?? 0,
      note?.value?.assetId,
      fromAmount(note?.value?.amount),
    ];
    if (!assetId || amount === 0n) continue;
    const asset = idOf(assetId);
    if ((accountFilter && accountFilter.account !== account) || (onlyAsset && onlyAsset !== asset)) continue;
    const held = accounts.get(account) ?? new Map<string, { assetId: AssetId; amount: bigint }>();
    accounts.set(account, held.set(asset, { assetId, amount: amount + (held.get(asset)?.amount ?? 0n) }));
  }

  for (const [account, held] of [...accounts].sort(([a], [b]) => a - b)) {
    const value = { address: addressAt(wallet.viewingKey, { account }), index: { account } };
    const accountAddress = new AddressView({ addressView: { case: 'decoded', value } });
    for (const { assetId, amount } of held.values()) {
      const metadata = records.assets.metadataOf(assetId);
      const balanceView = viewValue({ assetId, amount: toAmount(amount) }, () => metadata && ranked(metadata));
      yield { accountAddress, balanceView };
    }
  }
};
