// The value of the whole wallet. It makes no request to the node.
import { swapOutputNotes } from '@gloam/crypto-wasm';
import { assetKey, fromAmount, isMoney, type Quantity, quantityOf, timeAt } from '@gloam/protocol';
import { accountOf, older, PRICE_LIFETIME_BLOCKS, tokenOf, type Worth } from '@gloam/protocol/portfolio';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { holdingsIn } from '../state/records.ts';
import { unitValuerOf } from '../state/unit.ts';
import { knownHeight, type OpenWallet } from '../state/wallet.ts';
import type { OpenOrders } from './open-orders.ts';

type Part = 'balances' | 'stake' | 'positions' | 'auctions';

export interface Valuation {
  /** In base units of the total's `unit`. */
  worth: bigint;
  /** The age of the oldest price that was used, if that is over an hour. */
  priceAgeSeconds?: number;
}

export interface Total extends Valuation {
  unit: Metadata;
  /** The units that the user can choose from. */
  units: Metadata[];
  parts: Record<Part, bigint>;
  /** The assets that are left out because they have no price. */
  unpriced: Omit<Quantity, 'amount'>[];
  /** How many positions and auctions are left out because the wallet does not know what they hold. */
  unknownOrders: number;
  /** How many positions and auctions are counted at their last known contents. */
  estimatedOrders: number;
  /** Keyed by account and asset, such as "0/ab12…", with the asset in the format of `assetKey`. */
  holdings: Record<string, Valuation>;
  /** The worth of each account's positions and of its auctions, by "0/position" and "0/auction". */
  orders: Record<string, bigint>;
}

const USUAL_BLOCK_SECONDS = 5;

export async function totalOf(
  wallet: OpenWallet,
  { positions, auctions }: OpenOrders,
  { unit: chosen, hidden }: { unit?: string; hidden: ReadonlySet<string> },
): Promise<Total> {
  const [records, samples] = await Promise.all([wallet.records(), wallet.blockTimes()]);
  const valuer = unitValuerOf(wallet, records, chosen);
  function ageOf(height: bigint | undefined): number | undefined {
    const blocks = height === undefined ? 0n : knownHeight(wallet, records) - height;
    if (blocks <= PRICE_LIFETIME_BLOCKS) return undefined;
    const then = timeAt(samples, Number(height));
    const last = samples.at(-1);
    return then && last ? (last[1] - then.time) / 1000 : Number(blocks) * USUAL_BLOCK_SECONDS;
  }

  const parts: Total['parts'] = { balances: 0n, stake: 0n, positions: 0n, auctions: 0n };
  const unpriced = new Map<string, Quantity>();
  let oldest: bigint | undefined;
  function count(part: Part, value: Quantity): Worth | undefined {
    if (value.amount === 0n) return undefined;
    const worth = valuer.worthOf(value);
    if (!worth) unpriced.set(assetKey(value.assetId), value);
    parts[part] += worth?.amount ?? 0n;
    oldest = older(oldest, worth?.pricedAt);
    return worth;
  }

  const holdings: Total['holdings'] = {};
  for (const { account, assetId, amount } of holdingsIn(records)) {
    const value = quantityOf(amount, assetId, records.assets.metadataOf);
    if (!isMoney(value) || hidden.has(assetKey(assetId))) continue;
    const worth = count(tokenOf(value.metadata?.base) ? 'stake' : 'balances', value);
    if (!worth) continue;
    holdings[`${account}/${assetKey(assetId)}`] = { worth: worth.amount, priceAgeSeconds: ageOf(worth.pricedAt) };
  }
  // A swap's output belongs to the wallet from the swap's block on, though it can be spent only once it is claimed.
  for (const { swap, outputData, heightClaimed } of records.swaps.values()) {
    if (heightClaimed !== 0n || !swap || !outputData) continue;
    for (const { value } of swapOutputNotes(swap, outputData)) {
      count('balances', quantityOf(fromAmount(value?.amount), value!.assetId!, records.assets.metadataOf));
    }
  }
  const orders: Total['orders'] = {};
  function countOrder(place: string, part: Part, values: Quantity[]): void {
    for (const value of values) {
      const worth = count(part, value);
      if (worth) orders[place] = (orders[place] ?? 0n) + worth.amount;
    }
  }
  for (const { account, status } of positions)
    countOrder(`${account}/position`, 'positions', status ? [status.now.base, status.now.quote] : []);
  for (const { record, holds } of auctions) countOrder(`${accountOf(record)}/auction`, 'auctions', holds);

  return {
    unit: valuer.unit,
    units: valuer.units,
    worth: Object.values(parts).reduce((sum, part) => sum + part),
    priceAgeSeconds: ageOf(oldest),
    parts,
    unpriced: Array.from(unpriced.values(), ({ assetId, metadata }) => ({ assetId, metadata })),
    unknownOrders: positions.filter(({ status }) => !status).length + auctions.filter(({ terms }) => !terms).length,
    estimatedOrders:
      positions.filter(({ status }) => status?.isEstimate && status.state !== 'Open').length +
      auctions.filter(each => each.terms && each.isEstimate).length,
    holdings,
    orders,
  };
}
