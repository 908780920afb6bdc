import { addressIndexOf, swapOutputNotes, type ViewingKey } from '@gloam/crypto-wasm';
import { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import type { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';

export interface Trade {
  /** The account that the swap pays out to, if that is one of the wallet's. */
  account?: number;
  input: Value;
  /** This swap's share of its batch, in the asset that it bought. */
  output: Value;
  height: bigint;
  transaction?: TransactionId;
}

/** What each swap paid and got, claimed or not, newest first. */
export function tradesOf(key: ViewingKey, swaps: Iterable<SwapRecord>): Trade[] {
  return [...swaps]
    .sort((a, b) => Number(b.position - a.position))
    .flatMap(({ swap, outputData, source }) => {
      if (!swap || !outputData) return [];
      const [first, second] = swapOutputNotes(swap, outputData);
      const sellsSecond = fromAmount(swap.delta1I) === 0n && fromAmount(swap.delta2I) > 0n;
      const [amount, sold, bought] = sellsSecond ? [swap.delta2I, second, first] : [swap.delta1I, first, second];
      const inner = source?.source.case === 'transaction' ? source.source.value.id : undefined;
      return {
        account: addressIndexOf(key, swap.claimAddress)?.account,
        input: new Value({ amount, assetId: sold.value?.assetId }),
        output: new Value(bought.value),
        height: outputData.height,
        transaction: inner?.length ? new TransactionId({ inner }) : undefined,
      };
    });
}
