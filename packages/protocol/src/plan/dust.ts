// Dust is a note of the fee asset that is worth no more than the fee to spend it, so including it gains nothing.
import type { FeeTier_Tier, GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { formatValue, type Quantity } from '../assets.ts';
import { SPEND_GAS, tierFee } from '../gas.ts';
import { type Spendable, totalOf } from './select-notes.ts';

export const isDust = ({ amount }: Spendable, prices: GasPrices, tier: FeeTier_Tier): boolean =>
  amount <= tierFee(SPEND_GAS, prices, tier);

export function explainDust(dust: Spendable[], asset: Omit<Quantity, 'amount'>): string {
  const total = formatValue({ ...asset, amount: totalOf(dust) });
  return dust.length === 1
    ? `A note of ${total} is left out, since it is worth less than the fee to spend it.`
    : `${dust.length} notes, ${total} in all, are left out, since each is worth less than the fee to spend it.`;
}
