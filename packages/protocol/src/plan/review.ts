// What the user is asked to approve. Every figure comes from the plan and the wallet's own data, and a plan that holds
// anything which the review would not show is refused.
import { addressIndexOf, receivesAt, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type {
  OutputPlan,
  SpendPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Address, AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { canonicalAddress, formatAddress } from '../address.ts';
import { fromAmount } from '../amount.ts';
import { assetKey, canonicalAssetId, feeAssetOf, formatValue, type Quantity, quantityOf } from '../assets.ts';
import { displayName, displayText } from '../display-text.ts';
import { GloamError } from '../errors.ts';
import { findUnknownField } from '../unknown-fields.ts';
import { checkExpiry, checkMemoText, checkSize } from './limits.ts';
import { checkRandomness } from './randomness.ts';
import type { ReviewContext } from './state.ts';

export type { ReviewContext };

export interface BalanceChange {
  account: number;
  /** Negative when the balance falls. */
  value: Quantity;
}

export interface Recipient {
  address: Address;
  value: Quantity;
  /** Set if the address is the wallet's own. */
  account: number | undefined;
  /** Whether this only returns to an account's main address an asset that the plan spends from that account. */
  isChange: boolean;
}

export interface PlanReview {
  chainId: string;
  /** The last block that may hold the transaction, if there is one. */
  expiryHeight: bigint | undefined;
  fee: Quantity;
  /** The net effect on each balance that changes, fee included, in order of account. */
  changes: BalanceChange[];
  /** Every output, in the plan's order. */
  recipients: Recipient[];
  /** One sentence, safe to show, for each action that is not a spend or an output, in the plan's order. */
  actions: string[];
  /** The text is already safe to show. The return address is the wallet's own, of `account`. */
  memo: { text: string; returnAddress: Address; account: number } | undefined;
}

/** The most that a clue can hold. */
const MAX_CLUE_PRECISION = 24n;

const refuse = (message: string) => new GloamError('invalid_argument', message);

// Planners write addresses and asset ids as bytes. Text would be parsed once to be shown and again to be signed, by
// different code, so it is refused.
function readAddress(address: Address | undefined): Address {
  if (address?.altBech32m) throw refuse('The plan gives an address as text (altBech32m), and must give its bytes.');
  return canonicalAddress(address);
}

function readValue(value: { amount?: Amount; assetId?: AssetId } | undefined, context: ReviewContext): Quantity {
  if (!value?.amount) throw refuse('The plan lacks an amount.');
  if (value.assetId?.altBech32m || value.assetId?.altBaseDenom) {
    throw refuse('The plan gives an asset as text (altBech32m or altBaseDenom), and must give its bytes.');
  }
  return quantityOf(fromAmount(value.amount), canonicalAssetId(value.assetId), context.metadataOf);
}

function ownIndex(key: ViewingKey, address: Address): AddressIndex | undefined {
  const index = addressIndexOf(key, address);
  if (index && !receivesAt(key, address)) {
    throw refuse("The plan has an altered copy of one of this wallet's addresses. What is sent there would be lost.");
  }
  return index;
}

function splitActions(plan: TransactionPlan): { spends: SpendPlan[]; outputs: OutputPlan[] } {
  const [spends, outputs]: [SpendPlan[], OutputPlan[]] = [[], []];
  for (const { action } of plan.actions) {
    if (action.case === 'spend') spends.push(action.value);
    else if (action.case === 'output') outputs.push(action.value);
    else
      throw new GloamError('unimplemented', `This wallet cannot yet explain this action: ${action.case ?? 'unknown'}.`);
  }
  if (plan.actions.length === 0) throw refuse('The plan does nothing.');
  return { spends, outputs };
}

function readSpends(spends: SpendPlan[], context: ReviewContext): BalanceChange[] {
  if (new Set(spends.map(({ position }) => position)).size < spends.length)
    throw refuse('The plan spends a note twice.');
  const byPosition = new Map(context.notes.map(record => [record.position, record]));
  return spends.map(({ note, position }) => {
    const record = byPosition.get(position);
    if (!record?.note?.equals(note) || record.heightSpent !== 0n) {
      throw new GloamError(
        'failed_precondition',
        "The plan spends a note that is already spent, or is not this wallet's. Plan it again.",
      );
    }
    return { account: record.addressIndex?.account ?? 0, value: readValue(record.note.value, context) };
  });
}

function readOutput(output: OutputPlan, spent: BalanceChange[], context: ReviewContext): Recipient {
  const address = readAddress(output.destAddress);
  const value = readValue(output.value, context);
  const index = ownIndex(context.key, address);
  const isChange =
    index?.randomizer.length === 0 &&
    spent.some(spend => spend.account === index.account && spend.value.assetId.equals(value.assetId));
  return { address, value, account: index?.account, isChange };
}

function readMemo({ memo }: TransactionPlan, hasOutputs: boolean, key: ViewingKey): PlanReview['memo'] {
  if (Boolean(memo) !== hasOutputs) throw refuse('A plan must have a memo if it has outputs, and none if it has not.');
  if (!memo) return undefined;
  const text = memo.plaintext?.text ?? '';
  checkMemoText(text);
  const returnAddress = readAddress(memo.plaintext?.returnAddress);
  const index = ownIndex(key, returnAddress);
  if (!index) throw refuse("The memo's return address does not belong to this wallet.");
  return { text: displayText(text), returnAddress, account: index.account };
}

/** A clue for anyone but a recipient would flag the transaction to a party that the review does not name. */
function checkClues({ detectionData }: TransactionPlan, recipients: Recipient[]): void {
  const clues = detectionData?.cluePlans ?? [];
  const list = (all: { address?: Address }[]) =>
    all
      .map(({ address }) => formatAddress(readAddress(address)))
      .sort()
      .join();
  if (clues.length !== recipients.length || list(clues) !== list(recipients)) {
    throw refuse('The plan must have one clue for each recipient, and no other.');
  }
  if (clues.some(clue => clue.precisionBits > MAX_CLUE_PRECISION)) throw refuse('The plan has a malformed clue.');
}

/** Sums the entries of each account and asset, and drops those that come to nothing. */
function net(entries: BalanceChange[]): BalanceChange[] {
  const sums = new Map<string, BalanceChange>();
  for (const { account, value } of entries) {
    const key = `${account}/${assetKey(value.assetId)}`;
    sums.set(key, { account, value: { ...value, amount: value.amount + (sums.get(key)?.value.amount ?? 0n) } });
  }
  return [...sums.values()].filter(({ value }) => value.amount !== 0n).sort((a, b) => a.account - b.account);
}

const negated = (value: Quantity): Quantity => ({ ...value, amount: -value.amount });

function checkBalance(provided: Quantity[], required: Quantity[]): void {
  const [left] = net([...provided, ...required.map(negated)].map(value => ({ account: 0, value })));
  if (!left) return;
  throw refuse(
    left.value.amount > 0n
      ? `The plan does not balance: it spends ${formatValue(left.value)} that goes nowhere.`
      : `The plan does not balance: it pays out ${formatValue(negated(left.value))} more than it spends.`,
  );
}

/** Explains a plan, or throws a `GloamError` with the reason that it must not be signed. */
export function reviewPlan(plan: TransactionPlan, context: ReviewContext): PlanReview {
  const parameters = plan.transactionParameters;
  if (parameters?.chainId !== context.chainId) {
    const theirs = displayName(parameters?.chainId.slice(0, 50) ?? '');
    throw refuse(`The plan is for the chain "${theirs}", but this wallet is on "${displayName(context.chainId)}".`);
  }
  const { spends, outputs } = splitActions(plan);
  checkSize({ spends: spends.length, outputs: outputs.length, parameters });
  const unknown = findUnknownField(plan);
  if (unknown)
    throw new GloamError('unimplemented', `The plan has something that this wallet cannot read: ${unknown}.`);
  checkExpiry(parameters.expiryHeight, context.height);

  if (!parameters.fee) throw refuse('The plan has no fee.');
  const fee = readValue({ amount: parameters.fee.amount, assetId: feeAssetOf(parameters.fee) }, context);
  const spent = readSpends(spends, context);
  const recipients = outputs.map(output => readOutput(output, spent, context));
  const memo = readMemo(plan, outputs.length > 0, context.key);
  checkBalance(
    spent.map(({ value }) => value),
    [...recipients.map(({ value }) => value), fee],
  );
  checkClues(plan, recipients);
  checkRandomness(plan, context.notes);

  const changes = net([
    ...spent.map(({ account, value }) => ({ account, value: negated(value) })),
    ...recipients.flatMap(({ account, value }) => (account === undefined ? [] : { account, value })),
  ]);
  return {
    chainId: context.chainId,
    expiryHeight: parameters.expiryHeight || undefined,
    fee,
    changes,
    recipients,
    actions: [],
    memo,
  };
}
