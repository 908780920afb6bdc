import { assetIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { AssetId, type Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { actionsOfKind, amountOf, notesOfKind, type Portfolio } from './holdings.ts';

export interface TournamentVote {
  /** The delegation note that voted. */
  record: SpendableNoteRecord;
  incentivized: AssetId;
  epochIndex: bigint;
  height: bigint;
  transaction?: TransactionId;
  /** Paid when the epoch ends, in the delegation token that voted. */
  reward?: Value;
}

const hexOf = (id: { inner: Uint8Array } | undefined): string => bytesToHex(id?.inner ?? new Uint8Array());

/**
 * The delegation notes that can vote in a poll which began at `height`. The chain refuses only a note that was spent
 * before that block (`check_nullifier_unspent_before_start_block_height`), so one spent in it still counts.
 */
export const votingNotes = (
  portfolio: Pick<Portfolio, 'notes' | 'metadataOf'>,
  height: bigint,
): { record: SpendableNoteRecord; validator: IdentityKey }[] =>
  notesOfKind('delegation', portfolio)
    .filter(
      ({ record }) => record.heightCreated < height && (record.heightSpent === 0n || record.heightSpent >= height),
    )
    .sort((a, b) => Number(a.record.position - b.record.position))
    .map(({ record, token }) => ({ record, validator: token.validator }));

/**
 * A reward identifies its transaction but not its vote. Rewards grow with the stake, so the two are matched by size.
 */
function matchRewards(votes: TournamentVote[], notes: readonly SpendableNoteRecord[]): void {
  const rewards = notes
    .flatMap(record => {
      const source = record.source?.source;
      return source?.case === 'lqt' ? { record, transaction: source.value.txHash } : [];
    })
    .sort(largestFirst);
  for (const vote of votes.toSorted(largestFirst)) {
    const staked = vote.record.note?.value?.assetId;
    const at = rewards.findIndex(
      ({ record, transaction }) => transaction?.equals(vote.transaction) && staked?.equals(record.note?.value?.assetId),
    );
    if (at >= 0) vote.reward = rewards.splice(at, 1)[0]?.record.note?.value;
  }
}

function largestFirst(a: { record: SpendableNoteRecord }, b: { record: SpendableNoteRecord }): number {
  return Number(amountOf(b.record) - amountOf(a.record));
}

/**
 * The wallet's votes in the liquidity tournament, oldest first. A vote counts in the epoch of its block, which can be
 * later than that of its start position.
 */
export function tournamentVotesOf(portfolio: Pick<Portfolio, 'notes' | 'transactions' | 'epochs'>): TournamentVote[] {
  const { notes, transactions } = portfolio;
  const byNullifier = new Map(notes.map(record => [hexOf(record.nullifier), record]));
  const epochs = portfolio.epochs.toSorted((a, b) => Number(a.index - b.index));
  const votes = actionsOfKind('actionLiquidityTournamentVote', transactions).flatMap(({ action: { body }, info }) => {
    const record = byNullifier.get(hexOf(body?.nullifier));
    const epoch = epochs.findLast(({ startHeight }) => startHeight <= info.height);
    if (!body?.incentivized || !record || !epoch) return [];
    const incentivized = new AssetId({ inner: assetIdOf(body.incentivized.denom) });
    return { record, incentivized, epochIndex: epoch.index, height: info.height, transaction: info.id };
  });
  matchRewards(votes, notes);
  return votes;
}
