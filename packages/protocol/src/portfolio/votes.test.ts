import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { SpendableNoteRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { expect, it } from 'vitest';
import { tournamentVotesOf } from './votes.ts';

const id = byte => ({ inner: Uint8Array.of(byte) });
const note = (lo, fields) =>
  new SpendableNoteRecord({ note: { value: { amount: { lo }, assetId: id(0) } }, ...fields });
const reward = (amount, transaction) =>
  note(amount, { source: { source: { case: 'lqt', value: { txHash: id(transaction) } } } });

function voting(transaction, height, nullifiers) {
  const actions = nullifiers.map(nullifier => {
    const body = { nullifier: id(nullifier), incentivized: { denom: 'transfer/channel-0/uusdc' } };
    return { action: { case: 'actionLiquidityTournamentVote', value: { body } } };
  });
  return new TransactionInfo({ id: id(transaction), height, transaction: { body: { actions } } });
}

it("gives each reward to one vote, in the epoch of the vote's block, and leaves out a stranger's vote", () => {
  const staked = [500n, 1n, 900n].map((amount, nullifier) => note(amount, { nullifier: id(nullifier) }));
  const votes = tournamentVotesOf({
    notes: [...staked, reward(5n, 1), reward(9n, 1), reward(7n, 2)],
    transactions: [voting(2, 100n, [0, 77]), voting(1, 99n, [0, 1, 2])],
    epochs: [new Epoch({ index: 4n, startHeight: 100n }), new Epoch({ index: 3n, startHeight: 50n })],
  });
  expect(
    votes.map(({ record, epochIndex, reward }) => [record.note.value.amount.lo, epochIndex, reward?.amount.lo]),
  ).toEqual([
    [500n, 3n, 5n],
    [1n, 3n, undefined],
    [900n, 3n, 9n],
    [500n, 4n, 7n],
  ]);
});
