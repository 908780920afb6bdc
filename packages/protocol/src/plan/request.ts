// Turns a site's request into checked, canonical data.
import { addressAt, receivesAt, type ViewingKey } from '@gloam/crypto-wasm';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { type ActionPlan, MemoPlaintext } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type {
  TransactionPlannerRequest,
  TransactionPlannerRequest_Output,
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
  /** Every action that is not a spend or an output. */
  actions: readonly ActionPlan[];
  /** The positions of notes to spend even if nothing needs them. Their value comes back as change. */
  renews: ReadonlySet<bigint>;
  /**
   * Whether the single payment sends the account's whole balance of its asset. A fee in that asset is deducted from it.
   */
  sendsAll: boolean;
  fee: { tier: FeeTier_Tier } | { assetId: AssetId; amount: bigint };
  memo: MemoPlaintext;
}

function readPayment({ address, value }: Pick<TransactionPlannerRequest_Output, 'address' | 'value'>): Payment {
  if (!value?.amount) throw new GloamError('invalid_argument', 'The amount to send is missing.');
  return {
    address: canonicalAddress(address),
    assetId: canonicalAssetId(value.assetId),
    amount: fromAmount(value.amount),
  };
}

/** Runs `read`, and prefixes any `GloamError` with the part of the request that was at fault. */
function withErrorPrefix<T>(part: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof GloamError ? new GloamError(cause.code, `${part}: ${cause.message}`, { cause }) : cause;
  }
}

function readPayments({ outputs, spends }: TransactionPlannerRequest, actions: readonly ActionPlan[]): Payment[] {
  const payments = [...outputs, ...spends];
  const count = payments.length + actions.length;
  if (count === 0) throw new GloamError('invalid_argument', 'The request has nothing to send.');
  if (spends.length > 0 && count > 1) {
    throw new GloamError('invalid_argument', 'A spend sends a whole balance, and must be alone in its request.');
  }
  if (payments.length === 1) return payments.map(readPayment);
  checkSize({ spends: 0, outputs: outputs.length });
  return outputs.map((output, i) => withErrorPrefix(`Recipient ${i + 1}`, () => readPayment(output)));
}

/**
 * The positions of the notes that vote, which the plan renews. A vote reveals its note's nullifier, so keeping the note
 * would link its later spend, or its next vote, to this vote.
 */
const votingPositions = (actions: readonly ActionPlan[]): bigint[] =>
  actions.flatMap(({ action }) =>
    action.case === 'delegatorVote' || action.case === 'actionLiquidityTournamentVote'
      ? action.value.stakedNotePosition
      : [],
  );

function readFee({ feeMode }: TransactionPlannerRequest): Intent['fee'] {
  if (feeMode.case !== 'manualFee') return { tier: feeMode.value?.feeTier ?? FeeTier_Tier.LOW };
  const assetId = withErrorPrefix('Fee', () => canonicalAssetId(feeAssetOf(feeMode.value)));
  return { assetId, amount: fromAmount(feeMode.value.amount) };
}

function readMemo({ memo }: TransactionPlannerRequest, key: ViewingKey, ownAddress: Address): MemoPlaintext {
  checkMemoText(memo?.text ?? '');
  const returnAddress = withErrorPrefix('Return address', () => canonicalAddress(memo?.returnAddress ?? ownAddress));
  if (!receivesAt(key, returnAddress)) {
    throw new GloamError('invalid_argument', "The memo's return address does not belong to this wallet.");
  }
  return new MemoPlaintext({ returnAddress, text: memo?.text });
}

export function readRequest(
  request: TransactionPlannerRequest,
  actions: readonly ActionPlan[],
  key: ViewingKey,
): Intent {
  const unknown = findUnknownField(request);
  if (unknown) throw new GloamError('unimplemented', `This wallet cannot plan a request with ${unknown}.`);
  // A source's randomizer names one address of the account, but all of them share the account's one balance.
  const account = request.source?.account ?? 0;
  const ownAddress = addressAt(key, { account });
  return {
    account,
    ownAddress,
    payments: readPayments(request, actions),
    actions,
    renews: new Set(votingPositions(actions)),
    sendsAll: request.spends.length > 0,
    fee: readFee(request),
    memo: readMemo(request, key, ownAddress),
  };
}
