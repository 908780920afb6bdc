// What the whole wallet is worth, for Home. It is plain data that survives JSON, and asks the node nothing.
import { swapOutputNotes } from '@gloam/crypto-wasm';
import {
  assetKey,
  counted,
  duration,
  fromAmount,
  isMoney,
  isUnnamed,
  type Quantity,
  quantityOf,
  showRoughly,
  timeAt,
  unitOf,
} from '@gloam/protocol';
import { accountOf, older, PRICE_LIFETIME_BLOCKS, tokenOf, type Worth } from '@gloam/protocol/portfolio';
import { holdingsIn } from '../state/records.ts';
import { unitValuerOf } from '../state/unit.ts';
import { knownHeight, type OpenWallet } from '../state/wallet.ts';
import type { OpenOrders } from './open-orders.ts';

export interface Valued {
  /** In the unit's base units. */
  worth: string;
  /** How old its price is, if that is over an hour. */
  age?: string;
}

export interface Total {
  /** Assets are as `assetKey` gives them. */
  unit: string;
  units: { key: string; name: string }[];
  text: string;
  /** Those that are not zero. */
  parts: { name: string; text: string }[];
  /** Of the oldest price, if that is over an hour old. */
  age?: string;
  /** What the total leaves out, in words. */
  uncounted?: string;
  /** How many positions and auctions count as they last were known to be. */
  estimated: number;
  /** By account and asset, as "0/ab12…". */
  holdings: Record<string, Valued & { text: string }>;
  /** The positions of each account, and its auctions, as "0/position" and "0/auction". */
  committed: Record<string, string>;
}

const USUAL_BLOCK_SECONDS = 5;

export async function totalOf(
  wallet: OpenWallet,
  { positions, auctions }: OpenOrders,
  { unit: chosen, hidden }: { unit?: string; hidden: ReadonlySet<string> },
): Promise<Total> {
  const [records, samples] = await Promise.all([wallet.records(), wallet.blockTimes()]);
  const valuer = unitValuerOf(wallet, records, chosen);
  const show = (amount: bigint) => `${amount > 0n ? '≈ ' : ''}${showRoughly(valuer.of(amount))}`;
  function ageOf(height: bigint | undefined): string | undefined {
    const blocks = height === undefined ? 0n : knownHeight(wallet, records) - height;
    if (blocks <= PRICE_LIFETIME_BLOCKS) return undefined;
    const then = timeAt(samples, Number(height));
    const last = samples.at(-1);
    return duration(then && last ? (last[1] - then.time) / 1000 : Number(blocks) * USUAL_BLOCK_SECONDS);
  }

  const sums = new Map(['Balances', 'Stake', 'Positions', 'Auctions'].map(part => [part, 0n]));
  const unpriced = new Map<string, Quantity>();
  let oldest: bigint | undefined;
  function count(part: string, value: Quantity): Worth | undefined {
    if (value.amount === 0n) return undefined;
    const worth = valuer.worthOf(value);
    if (!worth) unpriced.set(assetKey(value.assetId), value);
    sums.set(part, sums.get(part)! + (worth?.amount ?? 0n));
    oldest = older(oldest, worth?.pricedAt);
    return worth;
  }

  const holdings: Total['holdings'] = {};
  for (const { account, assetId, amount } of holdingsIn(records)) {
    const value = quantityOf(amount, assetId, records.assets.metadataOf);
    if (!isMoney(value) || hidden.has(assetKey(assetId))) continue;
    const worth = count(tokenOf(value.metadata?.base) ? 'Stake' : 'Balances', value);
    if (!worth) continue;
    holdings[`${account}/${assetKey(assetId)}`] = {
      worth: String(worth.amount),
      text: show(worth.amount),
      age: ageOf(worth.pricedAt),
    };
  }
  // What a swap bought is the wallet's from its block on, though it can be spent only once it is claimed.
  for (const { swap, outputData, heightClaimed } of records.swaps.values()) {
    if (heightClaimed !== 0n || !swap || !outputData) continue;
    for (const { value } of swapOutputNotes(swap, outputData)) {
      count('Balances', quantityOf(fromAmount(value?.amount), value!.assetId!, records.assets.metadataOf));
    }
  }
  const committed = new Map<string, bigint>();
  function commit(place: string, part: string, values: Quantity[]): void {
    const worths = values.flatMap(value => count(part, value)?.amount ?? []);
    if (worths.length > 0)
      committed.set(
        place,
        worths.reduce((sum, worth) => sum + worth, committed.get(place) ?? 0n),
      );
  }
  for (const { account, status } of positions)
    commit(`${account}/position`, 'Positions', status ? [status.now.base, status.now.quote] : []);
  for (const { record, holds } of auctions) commit(`${accountOf(record)}/auction`, 'Auctions', holds);

  const unknown = positions.filter(({ status }) => !status).length + auctions.filter(({ terms }) => !terms).length;
  const named = [...unpriced.values()].filter(({ metadata }) => !isUnnamed(metadata) && !tokenOf(metadata?.base));
  const assets =
    unpriced.size <= 2 && named.length === unpriced.size
      ? named.map(value => unitOf(value).name).join(' and ')
      : counted(unpriced.size, 'asset');
  const uncounted = [
    unpriced.size > 0 && `${assets} with no price`,
    unknown > 0 && `${unknown} of your positions and auctions, not looked up`,
  ].filter(Boolean);
  return {
    unit: assetKey(valuer.unit.penumbraAssetId),
    units: valuer.units.map(metadata => {
      const assetId = metadata.penumbraAssetId!;
      return { key: assetKey(assetId), name: unitOf({ assetId, metadata }).name };
    }),
    text: show([...sums.values()].reduce((sum, part) => sum + part)),
    parts: [...sums].flatMap(([name, sum]) => (sum > 0n ? { name, text: showRoughly(valuer.of(sum)) } : [])),
    age: ageOf(oldest),
    uncounted: uncounted.join(', or ') || undefined,
    estimated:
      positions.filter(({ status }) => status?.isEstimate && status.state !== 'Open').length +
      auctions.filter(each => each.terms && each.isEstimate).length,
    holdings,
    committed: Object.fromEntries(Array.from(committed, ([place, worth]) => [place, show(worth)])),
  };
}
