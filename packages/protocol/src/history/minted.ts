import { bytesToHex } from '@noble/hashes/utils.js';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { assetKey } from '../assets.ts';
import { isRefund } from '../portfolio/withdrawals.ts';
import type { HistoryEvent, PlainValue } from './events.ts';
import type { EntryFacts } from './facts.ts';

function eventOfNote(record: SpendableNoteRecord, value: PlainValue): HistoryEvent {
  const { case: kind, value: source } = record.source?.source ?? { case: undefined };
  switch (kind) {
    case 'genesis':
      return { type: 'genesisAllocation', value };
    case 'fundingStreamReward':
      return { type: 'commissionReward', value, epoch: String(source.epochIndex) };
    case 'lqt':
      return { type: 'tournamentReward', value, epoch: String(source.epoch) };
    case 'communityPoolOutput':
      return { type: 'communityPoolPayout', value };
    case 'ics20Transfer':
      return isRefund(source.sender, record)
        ? { type: 'transferRefunded', value, channel: source.channelId }
        : { type: 'shielded', value, sender: source.sender };
    default:
      return { type: 'received', values: [value] };
  }
}

/** For a note that the chain minted. Undefined for one that a transaction paid, or that is empty. */
export function factsOfNote(record: SpendableNoteRecord): EntryFacts | undefined {
  const { note, noteCommitment, heightCreated, addressIndex, source } = record;
  const amount = fromAmount(note?.value?.amount);
  if (source?.source.case === 'transaction' || amount === 0n) return undefined;
  const value: PlainValue = [String(amount), assetKey(note?.value?.assetId)];
  return {
    key: bytesToHex(noteCommitment!.inner),
    height: Number(heightCreated),
    events: [eventOfNote(record, value)],
    changes: [[...value, addressIndex?.account ?? 0]],
    fees: [],
    recipients: [],
  };
}
