import type { AssetId, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';

/** An amount of one asset, in base units. */
export interface Holding {
  key: string;
  assetId?: AssetId;
  symbol: string;
  exponent: number;
  amount: bigint;
}

export const toHex = (bytes: Uint8Array = new Uint8Array()): string =>
  Array.from(bytes, byte => byte.toString(16).padStart(2, '0')).join('');

export const toAmount = (amount: bigint): Pick<Amount, 'lo' | 'hi'> => ({
  lo: BigInt.asUintN(64, amount),
  hi: amount >> 64n,
});

export function holdingOf({ valueView }: ValueView): Holding {
  const { lo = 0n, hi = 0n } = valueView.value?.amount ?? {};
  const metadata = valueView.case === 'knownAssetId' ? valueView.value.metadata : undefined;
  const assetId = valueView.case === 'unknownAssetId' ? valueView.value.assetId : metadata?.penumbraAssetId;
  const key = toHex(assetId?.inner);
  return {
    key,
    assetId,
    symbol: metadata?.symbol || metadata?.display || `asset ${key.slice(0, 8)}`,
    exponent: metadata?.denomUnits.find(unit => unit.denom === metadata.display)?.exponent ?? 0,
    amount: (hi << 64n) + lo,
  };
}

/** Sums by asset, and leaves out what comes to nothing. */
export function total(holdings: Holding[]): Holding[] {
  const sums = new Map<string, Holding>();
  for (const holding of holdings) {
    sums.set(holding.key, { ...holding, amount: holding.amount + (sums.get(holding.key)?.amount ?? 0n) });
  }
  return [...sums.values()].filter(({ amount }) => amount !== 0n);
}

export function formatAmount({ amount, exponent }: Pick<Holding, 'amount' | 'exponent'>): string {
  const size = amount < 0n ? -amount : amount;
  const unit = 10n ** BigInt(exponent);
  const fraction = (size % unit).toString().padStart(exponent, '0').replace(/0+$/, '');
  return `${amount < 0n ? '−' : ''}${(size / unit).toLocaleString('en-US')}${fraction && `.${fraction}`}`;
}

/** Base units from typed text. A comma before three digits is refused: it could be wrong by a factor of 1,000. */
export function parseAmount(text: string, { symbol, exponent }: Pick<Holding, 'symbol' | 'exponent'>): bigint {
  const [, whole = '', mark, decimals = ''] = /^(\d*)(?:([.,])(\d*))?$/.exec(text.trim()) ?? [];
  if (!whole && !decimals) throw new Error('Write the amount in digits, such as 1250 or 1.5.');
  if (mark === ',' && decimals.length === 3) {
    throw new Error(`${text.trim()} could mean two things. Write ${whole}${decimals} or ${whole}.${decimals}.`);
  }
  const fraction = decimals.replace(/0+$/, '');
  if (fraction.length > exponent) throw new Error(`${symbol} has at most ${exponent} decimal places.`);
  const amount = BigInt(whole + fraction.padEnd(exponent, '0'));
  if (amount === 0n) throw new Error('The amount must be more than zero.');
  if (amount >> 128n) throw new Error('The amount is larger than any that Penumbra can hold.');
  return amount;
}
