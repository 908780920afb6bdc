// What the user is asked to approve. Every figure comes from the plan and the wallet's own data, and a plan that holds
// anything which the review would not show is refused.
import type {
  OutputPlan,
  SpendPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { formatAddress } from '../address.ts';
import { assetKey, feeAssetOf, formatValue, isMoney, type Quantity, quantityOf } from '../assets.ts';
import { displayName, displayText } from '../display-text.ts';
import { GloamError } from '../errors.ts';
import { baseFee, gasOf } from '../gas.ts';
import { findUnknownField } from '../unknown-fields.ts';
import { type Flow, withFlowDenoms } from './actions/flows.ts';
import { explainActions, flowsOf, revealedBy } from './actions/index.ts';
import { type BalanceChange, simulateBalanceChanges } from './fork.ts';
import { checkExpiry, checkMemoText, checkSize } from './limits.ts';
import { checkRandomness } from './randomness.ts';
import { failedPrecondition, ownIndex, readAddress, readBytes, readOwnAddress, readValue, refuse } from './read.ts';
import { StalePlan } from './stale.ts';
import type { PlanContext } from './state.ts';
import { explainTransfers, type Recipient, type Spent } from './transfers.ts';

interface CheckedPlan {
  chainId: string;
  /** The last block that may hold the transaction, if there is one. */
  expiryHeight: bigint | undefined;
  fee: Quantity;
  spent: Spent[];
  /** Every output, in the plan's order. */
  recipients: Recipient[];
  /** One sanitized sentence for each action that is not a spend or an output, in the plan's order. */
  actions: string[];
  /** The text is sanitized for display. The return address is the wallet's own, and belongs to `account`. */
  memo: { text: string; returnAddress: Address; account: number } | undefined;
}

export interface PlanReview extends CheckedPlan {
  /** The net effect on each balance that changes, fee included, in order of account. Receipts are left out. */
  changes: BalanceChange[];
  /** Sanitized sentences that describe the spends and the outputs. */
  transfers: string[];
  /** What the actions make public, beyond the fee and the number of notes, which every transaction reveals. */
  reveals: string[];
}

/** The most precision bits that a clue can hold. */
const MAX_CLUE_PRECISION = 24n;

const quantity = ({ amount, assetId }: Flow, { metadataOf }: PlanContext): Quantity =>
  quantityOf(amount, assetId, metadataOf);

function splitActions(plan: TransactionPlan): { spends: SpendPlan[]; outputs: OutputPlan[]; others: ActionPlan[] } {
  const spends: SpendPlan[] = [];
  const outputs: OutputPlan[] = [];
  const others: ActionPlan[] = [];
  for (const each of plan.actions) {
    if (each.action.case === 'spend') spends.push(each.action.value);
    else if (each.action.case === 'output') outputs.push(each.action.value);
    else others.push(each);
  }
  if (plan.actions.length === 0) throw refuse('The plan does nothing.');
  return { spends, outputs, others };
}

function readSpends(spends: SpendPlan[], context: PlanContext): Spent[] {
  const byPosition = new Map(context.notes.map(record => [record.position, record]));
  const seen = new Set<bigint>();
  return spends.map(({ note, position }) => {
    const value = quantity(readValue(note?.value), context);
    // A zero-value note is a dummy that pads the transaction, and need not exist in the tree.
    if (value.amount === 0n) {
      readBytes(note?.rseed, 32, 'seed of a dummy note');
      return { account: readOwnAddress(context.key, note?.address, 'address of a dummy note').account, value };
    }
    if (seen.has(position)) throw refuse('The plan spends a note twice.');
    seen.add(position);
    const record = byPosition.get(position);
    if (!record?.note?.equals(note)) throw failedPrecondition("The plan spends a note that is not this wallet's.");
    if (record.heightSpent !== 0n) throw new StalePlan('A note in this plan is already spent.');
    return { account: record.addressIndex?.account ?? 0, value };
  });
}

function readOutput(output: OutputPlan, spent: Spent[], flows: Flow[], context: PlanContext): Recipient {
  const address = readAddress(output.destAddress);
  const value = quantity(readValue(output.value), context);
  const index = ownIndex(context.key, address);
  const paid = spent.filter(({ account }) => account === index?.account).map(spend => spend.value);
  const isChange =
    index?.randomizer.length === 0 &&
    paid.length > 0 &&
    [...paid, ...flows].some(({ amount, assetId }) => amount > 0n && assetId.equals(value.assetId));
  return { address, value, account: index?.account, isChange };
}

function readMemo({ memo }: TransactionPlan, hasOutputs: boolean, { key }: PlanContext): PlanReview['memo'] {
  if (Boolean(memo) !== hasOutputs) throw refuse('A plan must have a memo if it has outputs, and none if it has not.');
  if (!memo) return undefined;
  const text = memo.plaintext?.text ?? '';
  checkMemoText(text);
  const returnAddress = readAddress(memo.plaintext?.returnAddress);
  const { account } = readOwnAddress(key, returnAddress, "memo's return address");
  return { text: displayText(text), returnAddress, account };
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

const negated = (value: Quantity): Quantity => ({ ...value, amount: -value.amount });

function checkBalance(provided: Quantity[], required: Quantity[]): void {
  const sums = new Map<string, Quantity>();
  for (const value of [...provided, ...required.map(negated)]) {
    const key = assetKey(value.assetId);
    sums.set(key, { ...value, amount: value.amount + (sums.get(key)?.amount ?? 0n) });
  }
  const left = [...sums.values()].find(({ amount }) => amount !== 0n);
  if (!left) return;
  throw refuse(
    left.amount > 0n
      ? `The plan does not balance: it spends ${formatValue(left)} that goes nowhere.`
      : `The plan does not balance: it pays out ${formatValue(negated(left))} more than it spends.`,
  );
}

function checkFee(plan: TransactionPlan, fee: Quantity, { gasPrices, altGasPrices }: PlanContext): void {
  const prices = [gasPrices, ...altGasPrices].find(each => feeAssetOf(each).equals(fee.assetId));
  if (!prices) throw new StalePlan(`The fee is ${formatValue(fee)}, but the chain now takes no fees in that asset.`);
  const least = { ...fee, amount: baseFee(gasOf(plan.actions), prices) };
  if (fee.amount < least.amount) {
    throw new StalePlan(`The fee is ${formatValue(fee)}, but gas prices now ask for ${formatValue(least)}.`);
  }
}

/**
 * Validates a plan, or throws a `GloamError` with the reason that it must not be signed: a `StalePlan` if the chain's
 * state has merely changed. The checks that need no chain come first, so a malformed plan causes no query to the node.
 */
export async function checkPlan(
  plan: TransactionPlan,
  known: PlanContext,
  explain = explainActions,
): Promise<CheckedPlan> {
  const parameters = plan.transactionParameters;
  if (parameters?.chainId !== known.chainId) {
    const theirs = displayName(parameters?.chainId.slice(0, 50) ?? '');
    throw refuse(`The plan is for the chain "${theirs}", but this wallet is on "${displayName(known.chainId)}".`);
  }
  const { spends, outputs, others } = splitActions(plan);
  checkSize({ spends: spends.length, outputs: outputs.length, others, parameters });
  const flows = others.flatMap(flowsOf);
  const unknown = findUnknownField(plan);
  if (unknown) {
    throw new GloamError('unimplemented', `The plan has something that this wallet cannot read: ${unknown}.`);
  }
  const context = { ...known, metadataOf: withFlowDenoms(known.metadataOf, flows) };
  checkExpiry(parameters.expiryHeight, context.height);

  if (!parameters.fee) throw refuse('The plan has no fee.');
  const fee = quantity(readValue({ amount: parameters.fee.amount, assetId: feeAssetOf(parameters.fee) }), context);
  const spent = readSpends(spends, context);
  const recipients = outputs.map(output => readOutput(output, spent, flows, context));
  const memo = readMemo(plan, outputs.length > 0, context);
  checkBalance(
    [...spent.map(({ value }) => value), ...flows.map(flow => quantity(flow, context))],
    [...recipients.map(({ value }) => value), fee],
  );
  checkClues(plan, recipients);
  checkRandomness(plan, context);
  checkFee(plan, fee, context);
  const actions = await explain(others, context);
  const expiryHeight = parameters.expiryHeight || undefined;
  return { chainId: context.chainId, expiryHeight, fee, spent, recipients, actions, memo };
}

/** Runs `checkPlan`, and adds the rest of what the user is shown. */
export async function reviewPlan(
  plan: TransactionPlan,
  known: PlanContext,
  explain = explainActions,
): Promise<PlanReview> {
  const checked = await checkPlan(plan, known, explain);
  const { others } = splitActions(plan);
  const metadataOf = withFlowDenoms(known.metadataOf, others.flatMap(flowsOf));
  return {
    ...checked,
    changes: simulateBalanceChanges(plan, { ...known, metadataOf }).filter(({ value }) => isMoney(value)),
    transfers: explainTransfers(checked.spent, checked.recipients),
    reveals: revealedBy(others, known),
  };
}
