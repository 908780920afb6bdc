import { bytesToHex } from '@noble/hashes/utils.js';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, formatValue, isMoney, quantityOf } from '../assets.ts';
import { displayName } from '../display-text.ts';
import { quoted } from '../plan/actions/words.ts';
import { isRefund } from '../portfolio/withdrawals.ts';
import type { Told } from './actions.ts';
import type { Entry, Names } from './entry.ts';

function tellSource(record: SpendableNoteRecord, value: string): Told | undefined {
  const { case: kind, value: source } = record.source?.source ?? { case: undefined };
  switch (kind) {
    case 'genesis':
      return ['received', `Started with ${value} at genesis`];
    case 'fundingStreamReward':
      return ['reward', `Earned ${value} from a validator's commission in epoch ${source.epochIndex}`];
    case 'lqt':
      return ['reward', `Earned ${value} in the liquidity tournament of epoch ${source.epoch}`];
    case 'communityPoolOutput':
      return ['reward', `Received ${value} from the community pool`];
    case 'ics20Transfer':
      return isRefund(source.sender, record)
        ? ['ibc', `Refunded ${value}: the transfer through ${displayName(source.channelId)} did not arrive`]
        : ['ibc', `Shielded ${value} from ${quoted(source.sender)} on another chain`];
    default:
      return undefined;
  }
}

/** For a note that the chain made by itself. Undefined for one that a transaction paid, or that is empty. */
export function entryOfNote(record: SpendableNoteRecord, { metadataOf }: Names): Entry | undefined {
  const { note, noteCommitment, heightCreated, addressIndex, source } = record;
  if (source?.source.case === 'transaction' || fromAmount(note?.value?.amount) === 0n) return undefined;
  const value = quantityOf(fromAmount(note?.value?.amount), canonicalAssetId(note?.value?.assetId), metadataOf);
  const [kind, text] = tellSource(record, formatValue(value)) ?? ['received', `Received ${formatValue(value)}`];
  const changes = [{ ...value, account: addressIndex?.account ?? 0 }].filter(isMoney);
  return {
    key: bytesToHex(noteCommitment!.inner),
    height: heightCreated,
    kind,
    text,
    changes,
    fees: [],
    recipients: [],
  };
}
