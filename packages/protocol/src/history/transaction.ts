import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import type { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { feeAssetOf, isMoney, type Quantity, quantityOf } from '../assets.ts';
import { list, netOf } from '../values.ts';
import { type Context, tell, type Told } from './actions.ts';
import { accountOfNote, changesOf, notesOf, valueOfNote } from './changes.ts';
import type { Change, Entry, Names } from './entry.ts';
import { tellPositions } from './market.ts';

const isKind = (kinds: RegExp) => (action: ActionView) => kinds.test(action.actionView.case ?? '');

/** A vote need spend nothing, but still shows a note that only its owner can read. */
const isOwnVote = ({ actionView: { case: kind, value } }: ActionView): boolean =>
  (kind === 'delegatorVote' && value.delegatorVote.case === 'visible') ||
  (kind === 'actionLiquidityTournamentVote' && value.liquidityTournamentVote.case === 'visible');

function paidOutBy(actions: readonly ActionView[], net: Quantity[]): Quantity[] | undefined {
  const moving = actions.filter(action => !isKind(/^(spend|output|positionClose|actionDutchAuctionEnd)$/)(action));
  const isKnown = moving.length === 1 || moving.every(isKind(/^positionWithdraw$/));
  return isKnown ? net.filter(value => value.amount > 0n && isMoney(value)) : undefined;
}

/** A swap pays for its claim, so that fee counts with the swap and not again with the claim. */
function feesOf(
  paid: Fee | undefined,
  actions: readonly ActionView[],
  account: number,
  { metadataOf }: Names,
): Change[] {
  const of = (fee: Fee | undefined, sign: bigint): Change[] =>
    fee ? [{ ...quantityOf(sign * fromAmount(fee.amount), feeAssetOf(fee), metadataOf), account }] : [];
  const prepaid = actions.flatMap(({ actionView: { case: kind, value } }) => {
    if (kind === 'swap' && value.swapView.case === 'visible')
      return of(value.swapView.value.swapPlaintext?.claimFee, 1n);
    return kind === 'swapClaim' ? of(value.swapClaimView.value?.swapClaim?.body?.fee, -1n) : [];
  });
  return netOf([...of(paid, 1n), ...prepaid]);
}

function swapClaimedBy(actions: readonly ActionView[]): string | undefined {
  const [id, ...others] = new Set(
    actions.map(({ actionView: { case: kind, value } }) => {
      const swapTx = kind === 'swapClaim' && value.swapClaimView.case === 'visible' && value.swapClaimView.value.swapTx;
      return swapTx ? bytesToHex(swapTx.inner) : undefined;
    }),
  );
  return others.length === 0 ? id : undefined;
}

/** For a transaction of the wallet's own that pays nobody else and takes no other action. */
function rearranged(changes: Change[], spends: number, outputs: number): Told {
  const arrived = changes.filter(({ amount }) => amount > 0n);
  if (arrived.length > 0) return ['moved', `Moved ${list(netOf(arrived))} between accounts`];
  return ['moved', spends > outputs ? `Merged ${spends} notes into ${outputs}` : 'Paid itself, within one account'];
}

/** Undefined for a transaction that only made the chain mint a note, as a relayer's does: the note tells that story. */
export function entryOfTransaction({ id, height, view }: TransactionInfo, names: Names): Entry | undefined {
  const { actionViews: actions = [], transactionParameters, memoView } = view?.bodyView ?? {};
  const { spent, paid, claimed } = notesOf(actions);
  const isOurs = spent.length + claimed.length > 0 || actions.some(isOwnVote);
  if (!isOurs && paid.length === 0) return undefined;

  const changes = changesOf(spent, [...paid, ...claimed]);
  const recipients = paid
    .filter(note => accountOfNote(note) === undefined && valueOfNote(note).amount > 0n)
    .map(note => ({ address: bech32mAddress(note.address!.addressView.value!.address!), value: valueOfNote(note) }));
  const fees = spent[0] ? feesOf(transactionParameters?.fee, actions, accountOfNote(spent[0]) ?? 0, names) : [];
  const sent = recipients.map(({ value }) => value);
  const net = netOf<Quantity>([...changes, ...sent, ...fees]);
  const context: Context = { ...names, net, paidOut: paidOutBy(actions, net) };

  const told = isOurs ? actions.map(action => tell(action, context)).filter(each => each !== undefined) : [];
  if (isOurs) told.unshift(...tellPositions(actions, context.paidOut, names).map((text): Told => ['market', text]));
  const payees = new Set(recipients.map(({ address }) => address)).size;
  if (payees > 0) told.push(['sent', `Sent ${list(netOf(sent))}${payees > 1 ? ` to ${payees} recipients` : ''}`]);
  if (!isOurs) told.push(['received', `Received ${changes.length > 0 ? list(netOf(changes)) : 'an empty payment'}`]);
  if (told.length === 0) told.push(rearranged(changes, spent.length, paid.length));

  const memo = memoView?.memoView.case === 'visible' ? memoView.memoView.value.plaintext : undefined;
  const returnAddress = isOurs ? undefined : memo?.returnAddress?.addressView.value?.address;
  const transactionId = bytesToHex(id!.inner);
  return {
    key: transactionId,
    transactionId,
    height,
    kind: told[0]![0],
    // A vote is one action for each note.
    text: told
      .map(([, sentence]) => sentence)
      .filter((sentence, i, all) => !/^(Voted|Claimed .* unbonded)/.test(sentence) || all.indexOf(sentence) === i)
      .join('. '),
    changes: changes.filter(isMoney),
    fees,
    claims: swapClaimedBy(actions),
    recipients,
    memo: memo?.text || undefined,
    returnAddress: returnAddress && bech32mAddress(returnAddress),
  };
}
