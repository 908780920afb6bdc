// Builds each action's view: visible if the wallet's keys or records can decrypt it, and otherwise opaque.
import {
  addressIndexOf,
  decryptPositionMetadata,
  openOutput,
  openSwap,
  swapOutputNotes,
  swapPayloadKey,
  unwrapMemoKey,
} from '@gloam/crypto-wasm';
import {
  type ActionDutchAuctionSchedule,
  ActionDutchAuctionScheduleView,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import {
  type PositionOpen,
  PositionOpenView,
  type Swap,
  type SwapClaim,
  SwapClaimView,
  SwapView,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import {
  type ActionLiquidityTournamentVote,
  ActionLiquidityTournamentVoteView,
} from '@penumbra-zone/protobuf/penumbra/core/component/funding/v1/funding_pb';
import {
  type DelegatorVote,
  DelegatorVoteView,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  type NoteView,
  type Output,
  OutputView,
  type Spend,
  SpendView,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  type Action,
  ActionView,
  NullifierWithNote,
  PayloadKeyWithCommitment,
  TransactionPerspective_CreationTransactionIdByNullifier as CreatedBy,
  TransactionPerspective_NullificationTransactionIdByCommitment as NullifiedBy,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { auctionIdOf } from '../auction-id.ts';
import type { Viewer } from './viewer.ts';

/** Whether to show something that the wallet's keys decrypted, and that is addressed to `owner`. */
const isShown = (owner: Address | undefined, { showsSent, context }: Viewer): boolean =>
  showsSent || addressIndexOf(context.key, owner) !== undefined;

function viewNoteByNullifier(nullifier: Nullifier | undefined, viewer: Viewer): NoteView | undefined {
  const note = nullifier && viewer.context.noteByNullifier(nullifier);
  if (!note) return undefined;
  // A vote and a spend in one transaction can show the same nullifier.
  const { spendNullifiers } = viewer.perspective;
  if (!spendNullifiers.some(each => nullifier.equals(each.nullifier))) {
    spendNullifiers.push(new NullifierWithNote({ nullifier, note }));
  }
  return viewer.note(note);
}

function viewSpend(spend: Spend, viewer: Viewer): SpendView {
  const note = viewNoteByNullifier(spend.body?.nullifier, viewer);
  return new SpendView({
    spendView: note ? { case: 'visible', value: { spend, note } } : { case: 'opaque', value: { spend } },
  });
}

function viewDelegatorVote(delegatorVote: DelegatorVote, viewer: Viewer): DelegatorVoteView {
  const note = viewNoteByNullifier(delegatorVote.body?.nullifier, viewer);
  return new DelegatorVoteView({
    delegatorVote: note
      ? { case: 'visible', value: { delegatorVote, note } }
      : { case: 'opaque', value: { delegatorVote } },
  });
}

function viewTournamentVote(vote: ActionLiquidityTournamentVote, viewer: Viewer): ActionLiquidityTournamentVoteView {
  const note = viewNoteByNullifier(vote.body?.nullifier, viewer);
  return new ActionLiquidityTournamentVoteView({
    liquidityTournamentVote: note ? { case: 'visible', value: { vote, note } } : { case: 'opaque', value: { vote } },
  });
}

function viewOutput(output: Output, viewer: Viewer): OutputView {
  const { body } = output;
  const opened = body && openOutput(viewer.context.key, body);
  if (!opened || !isShown(opened.note.address, viewer))
    return new OutputView({ outputView: { case: 'opaque', value: { output } } });
  viewer.perspective.payloadKeys.push(
    new PayloadKeyWithCommitment({
      commitment: body.notePayload?.noteCommitment,
      payloadKey: { inner: opened.payloadKey },
    }),
  );
  // The view's `payloadKey` is the memo's key. A sender who garbles that has still paid, so the note stays visible.
  const memoKey = unwrapMemoKey(opened.payloadKey, body);
  const value = { output, note: viewer.note(opened.note), payloadKey: memoKey && { inner: memoKey } };
  return new OutputView({ outputView: { case: 'visible', value } });
}

function viewSwap(swap: Swap, viewer: Viewer): SwapView {
  const { context, perspective } = viewer;
  const { payload, tradingPair } = swap.body ?? {};
  const known = {
    swap,
    asset1Metadata: viewer.metadata(tradingPair?.asset1),
    asset2Metadata: viewer.metadata(tradingPair?.asset2),
  };
  const commitment = payload?.commitment;
  const payloadKey = commitment && swapPayloadKey(context.key, commitment.inner);
  const swapPlaintext = payloadKey && openSwap(payloadKey, payload);
  if (!swapPlaintext || !isShown(swapPlaintext.claimAddress, viewer))
    return new SwapView({ swapView: { case: 'opaque', value: known } });
  perspective.payloadKeys.push(new PayloadKeyWithCommitment({ commitment, payloadKey: { inner: payloadKey } }));
  viewer.address(swapPlaintext.claimAddress);

  const { outputData: batch, nullifier } = context.swapByCommitment(commitment) ?? {};
  if (batch) perspective.batchSwapOutputData.push(batch);
  const [output1, output2] = batch ? swapOutputNotes(swapPlaintext, batch).map(viewer.note) : [];
  const claimTx = nullifier && context.claimByNullifier(nullifier);
  if (claimTx) {
    perspective.nullificationTransactionIdsByCommitment.push(new NullifiedBy({ commitment, transactionId: claimTx }));
  }
  const value = { ...known, swapPlaintext, batchSwapOutputData: batch, output1, output2, claimTx };
  return new SwapView({ swapView: { case: 'visible', value } });
}

function viewSwapClaim(swapClaim: SwapClaim, viewer: Viewer): SwapClaimView {
  const { nullifier, outputData } = swapClaim.body ?? {};
  const record = nullifier && viewer.context.swapByNullifier(nullifier);
  if (!record?.swap || !outputData)
    return new SwapClaimView({ swapClaimView: { case: 'opaque', value: { swapClaim } } });

  // The notes are derived instead of looked up, because one of the two is usually empty and the wallet need not store
  // it.
  const notes = swapOutputNotes(record.swap, outputData);
  viewer.perspective.adviceNotes.push(...notes);
  const source = record.source?.source;
  const inner = source?.case === 'transaction' ? source.value.id : undefined;
  const swapTx = inner?.length ? new TransactionId({ inner }) : undefined;
  if (swapTx) {
    viewer.perspective.creationTransactionIdsByNullifier.push(new CreatedBy({ nullifier, transactionId: swapTx }));
  }
  const [output1, output2] = notes.map(viewer.note);
  return new SwapClaimView({ swapClaimView: { case: 'visible', value: { swapClaim, output1, output2, swapTx } } });
}

/** The metadata's key stays out of the perspective, because it opens every other position of the wallet as well. */
function viewPositionOpen(action: PositionOpen, viewer: Viewer): PositionOpenView {
  const metadata = viewer.showsSent && decryptPositionMetadata(viewer.context.key, action.encryptedMetadata);
  return new PositionOpenView({
    positionOpenView: metadata
      ? { case: 'visible', value: { action, metadata } }
      : { case: 'opaque', value: { action } },
  });
}

const viewAuctionSchedule = (action: ActionDutchAuctionSchedule, viewer: Viewer): ActionDutchAuctionScheduleView =>
  new ActionDutchAuctionScheduleView({
    action,
    auctionId: action.description && auctionIdOf(action.description),
    inputMetadata: viewer.metadata(action.description?.input?.assetId),
    outputMetadata: viewer.metadata(action.description?.outputId),
  });

export function viewAction({ action }: Action, viewer: Viewer): ActionView {
  const view = (actionView: NonNullable<ConstructorParameters<typeof ActionView>[0]>['actionView']) =>
    new ActionView({ actionView });
  switch (action.case) {
    case 'spend':
      return view({ case: action.case, value: viewSpend(action.value, viewer) });
    case 'output':
      return view({ case: action.case, value: viewOutput(action.value, viewer) });
    case 'swap':
      return view({ case: action.case, value: viewSwap(action.value, viewer) });
    case 'swapClaim':
      return view({ case: action.case, value: viewSwapClaim(action.value, viewer) });
    case 'delegatorVote':
      return view({ case: action.case, value: viewDelegatorVote(action.value, viewer) });
    case 'actionLiquidityTournamentVote':
      return view({ case: action.case, value: viewTournamentVote(action.value, viewer) });
    case 'positionOpen':
      return view({ case: 'positionOpenView', value: viewPositionOpen(action.value, viewer) });
    case 'actionDutchAuctionSchedule':
      return view({ case: action.case, value: viewAuctionSchedule(action.value, viewer) });
    case 'actionDutchAuctionWithdraw':
      // The action holds only a commitment to its reserves. They show in the transaction's outputs.
      return view({ case: action.case, value: { action: action.value } });
    default:
      // The rest are wholly public, and are their own views.
      return view(action);
  }
}
