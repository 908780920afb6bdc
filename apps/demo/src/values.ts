import { toHex } from '@gloam/client';
import { getAmount, getAssetId, getBaseUnits, getDisplayExponent, getMetadata } from '@gloam/client/getters';
import type { AssetId, Metadata, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';

export interface Asset {
  key: string;
  assetId?: AssetId;
  symbol: string;
  exponent: number;
  /** False for tokens that represent a stake, a position, an auction, a proposal or a vote. */
  isCurrency: boolean;
}

/** An amount of one asset, in base units. */
export interface Holding extends Asset {
  amount: bigint;
}

export function assetOf(metadata: Metadata | undefined, assetId = metadata?.penumbraAssetId): Asset {
  const key = toHex(assetId?.inner);
  return {
    key,
    assetId,
    symbol: metadata?.symbol || metadata?.display || `asset ${key.slice(0, 8)}`,
    exponent: getDisplayExponent.optional()(metadata) ?? 0,
    isCurrency: !/^(udelegation|uunbonding|uvoted_on|lpnft|auctionnft|proposal)_/.test(metadata?.base ?? ''),
  };
}

export const holdingOf = (view: ValueView | undefined): Holding => ({
  ...assetOf(getMetadata.optional()(view), getAssetId.optional()(view)),
  amount: getAmount.optional().pipe(getBaseUnits)(view) ?? 0n,
});

/** Sums by asset, and leaves out totals of zero. */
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
  if (amount >= 2n ** 128n) throw new Error('The amount is larger than any that Penumbra can hold.');
  return amount;
}
