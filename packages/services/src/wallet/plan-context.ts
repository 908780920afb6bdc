import type { ReviewContext } from '@gloam/protocol/plan/review';
import { type Records, unspentNotes } from './records.ts';
import type { Wallet } from './wallet.ts';

/** What planning and reviewing both start from. */
export const planContext = ({ viewingKey, chainId }: Wallet, records: Records): ReviewContext => ({
  key: viewingKey,
  chainId,
  height: records.height ?? 0n,
  notes: unspentNotes(records),
  metadataOf: records.assets.metadataOf,
});
