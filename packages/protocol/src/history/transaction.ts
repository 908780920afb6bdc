import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import type { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { feeAssetOf, type Quantity } from '../assets.ts';
import { netOf } from '../values.ts';
import { eventOfAction } from './actions.ts';
import { accountOfNote, changesOf, notesOf, valueOfNote } from './changes.ts';
import type { Change } from './entry.ts';
import type { HistoryEvent, PlainValue } from './events.ts';
import { type EntryFacts, plainChange, plainValue } from './facts.ts';
import { type OpeningLookup, positionEvents } from './positions.ts';

/** These actions put no money into a transaction and take none out of it, apart from its notes. */
const NEUTRAL_ACTIONS = new Set<ActionView['actionView']['case']>([
  'spend',
  'output',
  'positionClose',
  'actionDutchAuctionEnd',
]);

/** A vote need not spend anything, but it shows a note that only its owner can read. */
const isOwnVote = ({ actionView: { case: kind, value } }: ActionView): boolean =>
  (kind === 'delegatorVote' && value.delegatorVote.case === 'visible') ||
  (kind === 'actionLiquidityTournamentVote' && value.liquidityTournamentVote.case === 'visible');

/** A withdrawal hides its amounts. They are the wallet's gains, unless another kind of action also moved value. */
function paidOutBy(actions: readonly ActionView[], net: Quantity[]): PlainValue[] | undefined {
  const kinds = actions.map(({ actionView }) => actionView.case).filter(kind => !NEUTRAL_ACTIONS.has(kind));
  const isKnown = kinds.length === 1 || kinds.every(kind => kind === 'positionWithdraw');
  return isKnown ? net.filter(({ amount }) => amount > 0n).map(plainValue) : undefined;
}

/** A swap prepays the fee of its claim, so that fee counts with the swap and not again with the claim. */
function feesOf(transactionFee: Fee | undefined, actions: readonly ActionView[], account: number): Change[] {
  const fees: Change[] = [];
  function add(fee: Fee | undefined, sign: bigint): void {
    if (!fee) return;
    fees.push({ amount: sign * fromAmount(fee.amount), assetId: feeAssetOf(fee), metadata: undefined, account });
  }
  add(transactionFee, 1n);
  for (const { actionView } of actions) {
    const { case: kind, value } = actionView;
    if (kind === 'swap' && value.swapView.case === 'visible') add(value.swapView.value.swapPlaintext?.claimFee, 1n);
    if (kind === 'swapClaim') add(value.swapClaimView.value?.swapClaim?.body?.fee, -1n);
  }
  return netOf(fees);
}

function swapTransactionOf({ actionView: { case: kind, value } }: ActionView): string | undefined {
  if (kind !== 'swapClaim' || value.swapClaimView.case !== 'visible') return undefined;
  const { swapTx } = value.swapClaimView.value;
  return swapTx && bytesToHex(swapTx.inner);
}

/** The id of a transaction, if every one of these actions claims a swap of it. */
function swapClaimedBy(actions: readonly ActionView[]): string | undefined {
  const ids = actions.map(swapTransactionOf);
  return ids.every(id => id === ids[0]) ? ids[0] : undefined;
}

/** For a transaction of the wallet's own that pays nobody else and takes no other action. */
function selfTransfer(changes: Change[], spends: number, outputs: number): HistoryEvent {
  const arrived = changes.filter(({ amount }) => amount > 0n);
  if (arrived.length > 0) return { type: 'movedBetweenAccounts', values: netOf(arrived).map(plainValue) };
  return spends > outputs ? { type: 'notesMerged', spends, outputs } : { type: 'paidSelf' };
}

/** Undefined for a transaction that only made the chain mint a note, as a relayer's does. That note has its own entry. */
export function factsOfTransaction(
  { id, height, view }: TransactionInfo,
  openingOf: OpeningLookup,
): EntryFacts | undefined {
  const { actionViews: actions = [], transactionParameters, memoView } = view?.bodyView ?? {};
  const { spent, paid, claimed } = notesOf(actions);
  const isOurs = spent.length + claimed.length > 0 || actions.some(isOwnVote);
  if (!isOurs && paid.length === 0) return undefined;

  const changes = changesOf(spent, [...paid, ...claimed]);
  const recipients = paid
    .filter(note => accountOfNote(note) === undefined && valueOfNote(note).amount > 0n)
    .map(note => ({ address: bech32mAddress(note.address!.addressView.value!.address!), value: valueOfNote(note) }));
  const fees = spent[0] ? feesOf(transactionParameters?.fee, actions, accountOfNote(spent[0]) ?? 0) : [];
  const sent = recipients.map(({ value }) => value);

  const events: HistoryEvent[] = [];
  if (isOurs) {
    const net = netOf<Quantity>([...changes, ...sent, ...fees]);
    const paidOut = paidOutBy(actions, net);
    events.push(...positionEvents(actions, paidOut, openingOf));
    events.push(...actions.flatMap(action => eventOfAction(action, { net, paidOut }) ?? []));
  }
  const recipientCount = new Set(recipients.map(({ address }) => address)).size;
  if (recipientCount > 0) events.push({ type: 'sent', values: netOf(sent).map(plainValue), recipientCount });
  if (!isOurs) events.push({ type: 'received', values: netOf(changes).map(plainValue) });
  if (events.length === 0) events.push(selfTransfer(changes, spent.length, paid.length));

  const memo = memoView?.memoView.case === 'visible' ? memoView.memoView.value.plaintext : undefined;
  const returnAddress = isOurs ? undefined : memo?.returnAddress?.addressView.value?.address;
  const transactionId = bytesToHex(id!.inner);
  return {
    key: transactionId,
    transactionId,
    height: Number(height),
    events,
    changes: changes.map(plainChange),
    fees: fees.map(plainChange),
    claims: swapClaimedBy(actions),
    recipients: recipients.map(({ address, value }) => [address, ...plainValue(value)]),
    memo: memo?.text || undefined,
    returnAddress: returnAddress && bech32mAddress(returnAddress),
  };
}
