import { assetKey, feeAssetOf } from '@gloam/protocol/assets';
import { addGas, gasOf, ORDINARY_GAS, SPEND_GAS, tierFee } from '@gloam/protocol/gas';
import { accountOf, amountOf } from '@gloam/protocol/portfolio/holdings';
import { FeeTier_Tier, type GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { WalletCall } from '../state/call.ts';
import { chainParameters } from '../state/parameters.ts';

/** How many ordinary transactions a reserve is to pay for. */
const TRANSACTIONS = 10;

/**
 * What to leave of an account's `asset` when all of it is swapped, offered or staked: the fee for spending its notes,
 * and for some transactions after that, such as the one that gets the funds back. Zero if another asset pays the fees.
 */
export async function feeReserve(call: WalletCall, account: number, asset: string): Promise<bigint> {
  const { gasPrices, altGasPrices } = await chainParameters(call);
  const notes = [...(await call.wallet.records()).notes.values()].filter(
    record => record.heightSpent === 0n && accountOf(record) === account && amountOf(record) > 0n,
  );
  const notesOf = (prices: GasPrices) => notes.filter(({ note }) => feeAssetOf(prices).equals(note?.value?.assetId));
  const prices = [gasPrices, ...altGasPrices].find(each => notesOf(each).length > 0);
  if (!prices || assetKey(feeAssetOf(prices)) !== asset) return 0n;

  const gas = addGas(addGas(gasOf([]), SPEND_GAS, notesOf(prices).length), ORDINARY_GAS, TRANSACTIONS);
  return tierFee(gas, prices, FeeTier_Tier.LOW);
}
