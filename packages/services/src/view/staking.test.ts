import { fromAmount, metadataOfDenom } from '@gloam/protocol';

import { delegationDenom } from '@gloam/protocol/portfolio';
import { SctService } from '@penumbra-zone/protobuf';
import {
  ValidatorInfo,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import {
  DelegationsByAddressIndexRequest_Filter as Delegations,
  UnbondingTokensByAddressIndexRequest_Filter as Unbonding,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';

import { onRecordedChain, TIP } from '../test-support/recorded.ts';
import { all, failureOf } from '../test-support/services.ts';

const FIRST = 'First validator';
const JAILED = 'Sleepy <b>validator</b>';

function stakeIn({ valueView: { value } }) {
  const { validator, status } = ValidatorInfo.fromBinary(value.extendedMetadata.value);
  const worth = value.equivalentValues.find(({ numeraire }) => numeraire.symbol === 'UM')?.equivalentAmount;
  return [validator.name, State[status.state.state], fromAmount(value.amount), worth && fromAmount(worth)];
}

describe.skipIf(!haveVectors)('stake on the recorded chain', () => {
  const chain = onRecordedChain('trader');
  // The node's rates are 1.00201827 and 0.99009558.
  const active = [FIRST, 'ACTIVE', 868_576_763n, 870_329_785n];
  const jailed = [JAILED, 'JAILED', 51_773_026n, 51_260_244n];

  it.each([
    ['UNSPECIFIED', 0, [active]],
    ['ALL_ACTIVE_WITH_NONZERO_BALANCES', 0, [active]],
    ['ALL', 0, [active, jailed]],
    ['UNSPECIFIED', 1, [[FIRST, 'ACTIVE', 0n, 0n]]],
    ['ALL_ACTIVE_WITH_NONZERO_BALANCES', 1, []],
    ['ALL', 1, [[FIRST, 'ACTIVE', 0n, 0n]]],
  ])('names and values the delegations for filter %s and account %i', async (filter, account, expected) => {
    const request = { addressIndex: { account }, filter: Delegations[filter] };
    const found = await all(chain.trader.view.delegationsByAddressIndex(request));
    expect(found.map(({ valueView }) => stakeIn(valueView))).toEqual(expected);
  });

  it('needs an account for delegations', async () => {
    expect(await failureOf(chain.trader.view.delegationsByAddressIndex({}))).toBe('InvalidArgument');
  });

  it('lets unbonding stake be claimed from the very block at which the chain does', async () => {
    const { view, setStatus, wallet } = chain.trader;
    const before = wallet.status();
    onTestFinished(() => setStatus(before));
    const tokens = async (filter, account = 0) => {
      const found = await all(view.unbondingTokensByAddressIndex({ filter, addressIndex: { account } }));
      return found.map(({ valueView, claimable }) => [...stakeIn(valueView), claimable]);
    };
    const unbonding = [FIRST, 'ACTIVE', 40_076_940n, 40_076_940n];

    // It began to unbond at block 2030, and the delay is 201 blocks.
    setStatus({ ...before, tip: 2230 });
    expect(await tokens(Unbonding.UNSPECIFIED)).toEqual([[...unbonding, false]]);
    expect(await tokens(Unbonding.NOT_YET_CLAIMABLE)).toHaveLength(1);
    expect(await tokens(Unbonding.CLAIMABLE)).toEqual([]);
    setStatus({ ...before, tip: 2231 });
    expect(await tokens(Unbonding.CLAIMABLE)).toEqual([[...unbonding, true]]);
    expect(await tokens(Unbonding.NOT_YET_CLAIMABLE)).toEqual([]);
    expect(await tokens(Unbonding.UNSPECIFIED, 1)).toEqual([]);
  });

  it.each([
    ['before any stake', 373n, []],
    ['after the first delegation', 374n, [373n]],
    ['in the block that spends two notes', 842n, [373n, 454n]],
    ['in the next block', 843n, [842n, 842n]],
    ['at the tip', TIP, [1212n, 2117n]],
  ])('gives the notes that can vote in a poll that began %s', async (_name, votableAtHeight, created) => {
    const notes = await all(chain.trader.view.notesForVoting({ votableAtHeight }));
    expect(notes.map(({ noteRecord }) => noteRecord.heightCreated)).toEqual(created);
    for (const { noteRecord, identityKey } of notes) {
      expect(noteRecord.note.value.assetId).toEqual(metadataOfDenom(delegationDenom(identityKey)).penumbraAssetId);
    }
    expect(await all(chain.trader.view.notesForVoting({ votableAtHeight, addressIndex: { account: 1 } }))).toEqual([]);
  });

  it("marks the notes that have voted in an epoch's tournament, and in that one only", async () => {
    const voted = async request =>
      (await all(chain.trader.view.lqtVotingNotes(request))).map(note => note.alreadyVoted);
    expect(await voted({ epochIndex: 9n })).toEqual([true, true]);
    // The votes name the start of epoch 8, but are in a block of epoch 9.
    expect(await voted({ epochIndex: 8n })).toEqual([false, false]);
    expect(await voted({ epochIndex: 9n, accountFilter: { account: 1 } })).toEqual([]);
    expect(await voted({ epochIndex: 1000n })).toEqual([]);
  });

  it('gives each tournament vote with the reward that the chain paid for it', async () => {
    const { view, client, pcli } = chain.trader;
    const [{ votes }] = await all(view.tournamentVotes({ epochIndex: 9n }));
    expect(votes.map(({ votePower }) => fromAmount(votePower))).toEqual([999_714_991n, 200_000_000n]);
    expect(votes.map(({ reward }) => String(fromAmount(reward.amount)))).toEqual(
      pcli.notes.flatMap(note => (note.source === 'lqt' ? note.amount : [])),
    );
    expect(votes[0].incentivizedAsset).toEqual(metadataOfDenom('transfer/channel-0/uusdc').penumbraAssetId);
    const { height } = (await view.transactionInfoByHash({ id: votes[0].transaction })).txInfo;
    expect((await client(SctService).epochByHeight({ height })).epoch.index).toBe(votes[0].epochIndex);
  });

  it.each([
    ['no filter', {}, [2]],
    ['an epoch with none', { epochIndex: 10n }, [0]],
    ['the height of the vote', { blockHeight: 842n }, [2]],
    ['the height before it', { blockHeight: 841n }, []],
    ['another account', { blockHeight: TIP, accountFilter: { account: 1 } }, []],
  ])('groups the tournament votes for %s', async (_name, request, counts) => {
    expect((await all(chain.trader.view.tournamentVotes(request))).map(({ votes }) => votes.length)).toEqual(counts);
  });

  it('refuses to look for votes by both an epoch and a height', async () => {
    const request = { epochIndex: 9n, blockHeight: TIP };
    expect(await failureOf(chain.trader.view.tournamentVotes(request))).toBe('InvalidArgument');
  });
});
