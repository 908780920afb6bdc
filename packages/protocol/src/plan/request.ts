// Turns a site's request into checked, canonical data.
import { addressAt, receivesAt, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { MemoPlaintext } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import {
  TransactionPlannerRequest,
  type TransactionPlannerRequest_Output,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { canonicalAddress } from '../address.ts';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, feeAssetOf } from '../assets.ts';
import { GloamError } from '../errors.ts';
import { findUnknownField } from '../unknown-fields.ts';
import { checkMemoText, checkSize } from './limits.ts';

export interface Payment {
  address: Address;
  assetId: AssetId;
  amount: bigint;
}

export interface Intent {
  account: number;
  /** Where change goes. */
  ownAddress: Address;
  payments: Payment[];
  /** The one payment is the account's whole balance of its asset, and a fee in that asset comes out of it. */
  sendsAll: boolean;
  fee: { tier: FeeTier_Tier } | { assetId: AssetId; amount: bigint };
  memo: MemoPlaintext;
}

const SUPPORTED_FIELDS = new Set(['expiryHeight', 'memo', 'source', 'outputs', 'spends', 'autoFee', 'manualFee']);

function refuseUnsupported(request: TransactionPlannerRequest): void {
  const unsupported = TransactionPlannerRequest.fields
    .list()
    .filter(({ localName }) => !SUPPORTED_FIELDS.has(localName))
    .filter(({ localName }) => {
      const value: unknown = Reflect.get(request, localName);
      return Array.isArray(value) ? value.length > 0 : Boolean(value);
    });
  const names = unsupported.map(({ name }) => name).join(', ') || findUnknownField(request);
  if (names) throw new GloamError('unimplemented', `This wallet cannot yet plan a request with ${names}.`);
}

function readPayment({ address, value }: Pick<TransactionPlannerRequest_Output, 'address' | 'value'>): Payment {
  if (!value?.amount) throw new GloamError('invalid_argument', 'The amount to send is missing.');
  return {
    address: canonicalAddress(address),
    assetId: canonicalAssetId(value.assetId),
    amount: fromAmount(value.amount),
  };
}

/** Runs `read`, and says in its error which part of the request was at fault. */
function within<T>(part: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof GloamError ? new GloamError(cause.code, `${part}: ${cause.message}`, { cause }) : cause;
  }
}

function readPayments({ outputs, spends }: TransactionPlannerRequest): Payment[] {
  const payments = [...outputs, ...spends];
  if (payments.length === 0) throw new GloamError('invalid_argument', 'The request has nothing to send.');
  if (payments.length === 1) return payments.map(readPayment);
  if (spends.length > 0) {
    throw new GloamError('invalid_argument', 'A spend sends a whole balance, and must be alone in its request.');
  }
  checkSize({ spends: 0, outputs: outputs.length });
  return outputs.map((output, i) => within(`Recipient ${i + 1}`, () => readPayment(output)));
}

function readFee({ feeMode }: TransactionPlannerRequest): Intent['fee'] {
  if (feeMode.case !== 'manualFee') return { tier: feeMode.value?.feeTier ?? FeeTier_Tier.LOW };
  const assetId = within('Fee', () => canonicalAssetId(feeAssetOf(feeMode.value)));
  return { assetId, amount: fromAmount(feeMode.value.amount) };
}

function readMemo({ memo }: TransactionPlannerRequest, key: ViewingKey, ownAddress: Address): MemoPlaintext {
  checkMemoText(memo?.text ?? '');
  const returnAddress = within('Return address', () => canonicalAddress(memo?.returnAddress ?? ownAddress));
  if (!receivesAt(key, returnAddress)) {
    throw new GloamError('invalid_argument', "The memo's return address does not belong to this wallet.");
  }
  return new MemoPlaintext({ returnAddress, text: memo?.text });
}

export function readRequest(request: TransactionPlannerRequest, key: ViewingKey): Intent {
  refuseUnsupported(request);
  // A source's randomizer names one address of the account, but all of them share the account's one balance.
  const account = request.source?.account ?? 0;
  const ownAddress = addressAt(key, { account });
  return {
    account,
    ownAddress,
    payments: readPayments(request),
    sendsAll: request.spends.length > 0,
    fee: readFee(request),
    memo: readMemo(request, key, ownAddress),
  };
}
