// How much of each balance a new payment can use.
import {
  addGas,
  assetKey,
  feeAssetOf,
  gasOf,
  ORDINARY_GAS,
  SPEND_GAS,
  STAKING_TOKEN_ID,
  tierFee,
} from '@gloam/protocol';
import { holdingsOf } from '@gloam/protocol/portfolio';
import { FeeTier_Tier, type GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { notesByAsset } from '@gloam/protocol/plan';
import { type Amount, contentsOf } from '../payments/contents.ts';
import { isUnspent, recordsIn } from '../payments/snapshot.ts';
import { isLanding } from '../payments/stages.ts';
import { holdingsIn } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { startNotePicker } from './holds.ts';

/** How many ordinary transactions the fee reserve covers. */
const RESERVED_TRANSACTIONS = 10;

export interface Funds {
  account: number;
  /** In the format of `assetKey`. */
  asset: string;
  /** What can be planned now, or once the change that is on its way has landed. */
  available: bigint;
  /** The rest of the balance, which a waiting payment pays or holds. */
  held: bigint;
  /**
   * The amount to keep back when the whole balance is swapped, offered or staked. It covers the fee for spending its
   * notes and for some later transactions, such as the one that gets the funds back. Zero if another asset pays the
   * fees.
   */
  reserve: bigint;
  /** What is available beyond the reserve. */
  most: bigint;
}

const excess = (amount: bigint, over: bigint): bigint => (amount > over ? amount - over : 0n);

function reserveOf(account: number, notes: SpendableNoteRecord[], prices: GasPrices[]): Amount | undefined {
  const byAsset = notesByAsset(notes, account);
  const used = prices.find(each => byAsset.has(assetKey(feeAssetOf(each))));
  if (!used) return undefined;
  const spends = byAsset.get(assetKey(feeAssetOf(used)))!.length;
  const gas = addGas(addGas(gasOf([]), SPEND_GAS, spends), ORDINARY_GAS, RESERVED_TRANSACTIONS);
  return { account, assetId: feeAssetOf(used), amount: tierFee(gas, used, FeeTier_Tier.LOW) };
}

export async function fundsOf(wallet: OpenWallet): Promise<Funds[]> {
  const records = await wallet.records();
  const isUsual = (prices: GasPrices) => Number(feeAssetOf(prices).equals(STAKING_TOKEN_ID));
  const prices = [...records.gasPrices.values()].sort((a, b) => isUsual(b) - isUsual(a));
  const { free, planned, held } = startNotePicker(wallet).sort(records);
  const change = recordsIn(records)
    .filter(({ record }) => isLanding(record) && isUnspent(record, records))
    .flatMap(({ record }) => contentsOf(record, wallet.viewingKey).received);
  const balances = holdingsIn(records);
  const reserves = [...new Set(balances.map(({ account }) => account))].flatMap(
    account => reserveOf(account, [...free, ...planned, ...held], prices) ?? [],
  );

  const sums = new Map<
    string,
    { account: number; asset: string } & Record<'balance' | 'taken' | 'change' | 'reserve', bigint>
  >();
  function add(name: 'balance' | 'taken' | 'change' | 'reserve', amounts: readonly Amount[]): void {
    for (const { account, assetId, amount } of amounts) {
      const asset = assetKey(assetId);
      const sum = sums.get(`${account} ${asset}`) ?? {
        account,
        asset,
        balance: 0n,
        taken: 0n,
        change: 0n,
        reserve: 0n,
      };
      sums.set(`${account} ${asset}`, { ...sum, [name]: sum[name] + amount });
    }
  }
  add('balance', balances);
  add('taken', holdingsOf(held));
  add('change', change);
  add('reserve', reserves);
  return Array.from(sums.values(), ({ account, asset, balance, taken, change, reserve }) => {
    const available = balance - taken + change;
    return { account, asset, available, held: excess(balance, available), reserve, most: excess(available, reserve) };
  });
}

export const availableIn = (funds: Funds[], account: number, asset: string): bigint =>
  funds.find(each => each.account === account && each.asset === asset)?.available ?? 0n;
