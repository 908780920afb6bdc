// A payment that a site requests without a connection. The wallet plans, builds and sends it, and the site gets only
// the transaction id.

import { addressAt } from '@gloam/crypto-wasm';
import {
  canonicalAssetId,
  formatAddress,
  formatValue,
  GloamError,
  MAX_AMOUNT,
  metadataOfDenom,
  parseAddress,
  STAKING_TOKEN_ID,
  toAmount,
} from '@gloam/protocol';
import { checkMemoText } from '@gloam/protocol/plan';
import { holdingsOf } from '@gloam/protocol/portfolio';
import { randomBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { planFor } from '../plan/plan.ts';
import type { WalletCall } from '../state/call.ts';
import type { Records } from '../state/records.ts';
import { type OpenWallet, walletWith } from '../state/wallet.ts';
import { freshAddress } from '../view/addresses.ts';

const BEYOND_THE_TREE = 1n << 48n;

export interface SitePayment {
  address: Address;
  assetId: AssetId;
  /** The base denomination, if the site named the asset by it. */
  denom?: string;
  amount: bigint;
  memo: string;
}

/** The only failure that a site can distinguish from a denial. It depends on the request alone, so it leaks nothing. */
export class MalformedPayment extends GloamError {
  constructor(message: string) {
    super('invalid_argument', message);
  }
}

export function parseSitePayment(request: unknown): SitePayment {
  const { address, asset, amount, memo = '' } = (request ?? {}) as Record<string, unknown>;
  const text = (value: unknown, name: string): string => {
    if (typeof value !== 'string') throw new MalformedPayment(`The payment's ${name} must be a string.`);
    return value;
  };
  const digits = text(amount, 'amount');
  if (!/^\d{1,39}$/.test(digits) || BigInt(digits) === 0n || BigInt(digits) > MAX_AMOUNT) {
    throw new MalformedPayment('The amount must be a whole number of base units, above 0 and below 2¹²⁸.');
  }
  const name = text(asset, 'asset');
  const memoText = text(memo, 'memo');
  const denom = name.startsWith('passet1') ? undefined : name;
  try {
    checkMemoText(memoText);
    const assetId = canonicalAssetId(new AssetId(denom === undefined ? { altBech32m: name } : { altBaseDenom: denom }));
    return { address: parseAddress(text(address, 'address')), assetId, denom, amount: BigInt(digits), memo: memoText };
  } catch (error) {
    throw error instanceof GloamError ? new MalformedPayment(error.message) : error;
  }
}

export async function describeSitePayment(
  { wallet }: WalletCall,
  payment: SitePayment,
): Promise<{ amount: string; address: string }> {
  const { address, assetId, denom, amount } = payment;
  const metadata = (await wallet.records()).assets.metadataOf(assetId) ?? (denom ? metadataOfDenom(denom) : undefined);
  return { amount: formatValue({ amount, assetId, metadata }), address: formatAddress(address) };
}

/** The first account that holds the amount, or else the first account. `among` limits which accounts are considered. */
export async function likelyPayer(
  { wallet }: WalletCall,
  { assetId, amount }: SitePayment,
  among?: number[],
): Promise<number> {
  const holdings = holdingsOf((await wallet.records()).notes.values()).filter(
    held => among?.includes(held.account) ?? true,
  );
  return holdings.find(held => held.assetId.equals(assetId) && held.amount >= amount)?.account ?? among?.[0] ?? 0;
}

export function planPayment(call: WalletCall, payment: SitePayment, account: number): Promise<TransactionPlan> {
  const { address, assetId, amount, memo: text } = payment;
  const outputs = [{ address, value: { assetId, amount: toAmount(amount) } }];
  // The recipient reads the return address, and the account's main one would link this payment to others.
  const memo = { text, returnAddress: freshAddress(call.wallet, account) };
  return planFor(call, new TransactionPlannerRequest({ source: { account }, outputs, memo }));
}

/**
 * The same wallet, with fake notes that cover a payment. A plan made from it could never be proved: it only makes a
 * shortfall take as long as a real plan.
 */
export function withFundsFor({ assetId, amount }: SitePayment, account: number, wallet: OpenWallet): OpenWallet {
  const address = addressAt(wallet.viewingKey, { account });
  const values = [
    { assetId, amount: toAmount(amount) },
    { assetId: STAKING_TOKEN_ID, amount: toAmount(1n << 60n) },
  ];
  const fakeNotes = values.map((value, i): [string, SpendableNoteRecord] => {
    const note = { value, address, rseed: randomBytes(32) };
    return [
      String(i),
      new SpendableNoteRecord({ note, addressIndex: { account }, position: BEYOND_THE_TREE + BigInt(i) }),
    ];
  });
  async function records(): Promise<Records> {
    const real = await wallet.records();
    return { ...real, notes: new Map([...real.notes, ...fakeNotes]) };
  }
  return walletWith(wallet, { records });
}
