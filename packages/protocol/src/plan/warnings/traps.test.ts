import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, test } from 'vitest';
import { warningContextOf } from '../../test-support/warning-context.ts';
import { actionsOf, noteOf, pay } from '../../test-support/wallet.ts';
import { EPOCH, idOf, planIn, REQUESTS, STAKED, world } from '../../test-support/world.ts';
import { warningsFor } from './index.ts';
import { voteWarnings } from './votes.ts';

const textsOf = async (kind, request, options) =>
  (await warningsFor(await warningContextOf(request, options))).flatMap(each => (each.kind === kind ? each.text : []));

describe('the last UM', () => {
  const holding = (...more) => ({ context: world({ notes: [noteOf(5_002_000), ...more] }) });

  test('is warned of when stake or another asset would be left with no fee', async () => {
    expect(await textsOf('last fee', REQUESTS.delegate, holding())).toEqual([
      expect.stringContaining('leaves account 0 no UM for fees'),
    ]);
    expect(await textsOf('last fee', { spends: [pay(5_002_000)] }, holding(noteOf(7, idOf('ugn'))))).toHaveLength(1);
  });

  test('is not when nothing is left behind, or enough UM is', async () => {
    expect(await textsOf('last fee', { spends: [pay(5_002_000)] }, holding())).toEqual([]);
    expect(await textsOf('last fee', REQUESTS.delegate, holding(noteOf(1_000_000)))).toEqual([]);
  });
});

describe('a vote with two notes of one validator', () => {
  // The small note has the greater nullifier, so the chain would count it alone.
  const small = new SpendableNoteRecord({
    ...noteOf(80_000, STAKED.note.value.assetId),
    nullifier: { inner: new Uint8Array(32).fill(255) },
  });
  const context = more => world({ notes: [...world().notes, small], ...more });

  test('is made with the larger, and says what counts', async () => {
    const given = await warningContextOf(REQUESTS.delegatorVote, { context: context() });
    expect(actionsOf(given.plan, 'delegatorVote').map(({ stakedNotePosition }) => stakedNotePosition)).toEqual([
      STAKED.position,
    ]);
    expect((await warningsFor(given)).map(({ text }) => text)).toContainEqual(
      expect.stringMatching(/^The chain will count 10 UM/),
    );
  });

  test("is warned of in a site's own plan", async () => {
    const vote = async notes => actionsOf(await planIn(world({ notes }), REQUESTS.delegatorVote), 'delegatorVote');
    const votes = [...(await vote(world().notes)), ...(await vote([world().notes[0], small]))];
    const plan = { actions: votes.map(value => ({ action: { case: 'delegatorVote', value } })) };
    expect(await voteWarnings({ plan, context: context() })).toEqual([
      { kind: 'uncounted', text: expect.stringContaining('only 0.1 UM of these 10.1 UM') },
    ]);
  });

  test('waits for the next epoch with the second', async () => {
    const body = { proposal: 1n, nullifier: STAKED.nullifier, value: STAKED.note.value };
    const votedAt = height =>
      context({
        chain: {
          history: () => [
            { height, transaction: { body: { actions: [{ action: { case: 'delegatorVote', value: { body } } }] } } },
          ],
        },
      });
    await expect(planIn(votedAt(EPOCH.startHeight), REQUESTS.delegatorVote)).rejects.toThrow('can vote in the next');
    const later = await planIn(votedAt(EPOCH.startHeight - 1n), REQUESTS.delegatorVote);
    expect(actionsOf(later, 'delegatorVote').map(({ stakedNotePosition }) => stakedNotePosition)).toEqual([
      small.position,
    ]);
  });
});
