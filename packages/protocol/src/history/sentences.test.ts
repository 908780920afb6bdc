// The sentences that the recorded chain has no example of, and when they are made.
import { expect, it, onTestFinished, vi } from 'vitest';
import { assetKey, metadataOfDenom } from '../assets.ts';
import { sendLogTo } from '../log.ts';
import { positionDenom } from '../position-id.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { createNames } from './names.ts';
import { createHistoryReader } from './reader.ts';
import { filter } from './search.ts';
import { describeEvents } from './sentences.ts';

const RECEIPT = positionDenom('withdrawn_0', { inner: new Uint8Array(32) });
const { metadataOf } = assetCatalog({ labels: [] }, ['ugm', RECEIPT]);
const keyOf = denom => assetKey(metadataOfDenom(denom).penumbraAssetId);
const um = whole => [String(whole * 1_000_000), keyOf('upenumbra')];
const gm = whole => [String(whole * 1_000_000), keyOf('ugm')];
const receipt = ['1', keyOf(RECEIPT)];

const ALICE = '11'.repeat(32);
const ZEROS = '00'.repeat(32);
const names = createNames(metadataOf, [[ALICE, 'Alice']]);
const order = { reserves: [gm(5), um(0)], p: '2', q: '1', fee: 0, closeOnFill: true };

it.each([
  ['Sent 1 UM and 2 gm to 3 recipients', { type: 'sent', values: [um(1), gm(2)], recipientCount: 3 }],
  ['Received an empty payment', { type: 'received', values: [] }],
  ['Paid itself, within one account', { type: 'paidSelf' }],
  ['Spent 1 UM', { type: 'balancesChanged', spent: [um(1)], received: [] }],
  ['Received 2 gm', { type: 'balancesChanged', spent: [], received: [gm(2)] }],
  ['Spent 1 UM, and received 2 gm', { type: 'balancesChanged', spent: [um(1)], received: [gm(2)] }],
  ['No balance changed', { type: 'balancesChanged', spent: [], received: [] }],
  ['Swapped 3 gm for UM', { type: 'swapped', inputs: [um(0), gm(3)] }],
  ['Swapped 1 UM and 3 gm for 7 UM', { type: 'swapped', inputs: [um(1), gm(3)], outputs: [um(7), gm(0)] }],
  [
    'Swapped 2 gm for 4 UM; 1 gm more found no buyer',
    { type: 'swapped', inputs: [um(0), gm(3)], outputs: [um(4), gm(1)] },
  ],
  ["Claimed another wallet's swap", { type: 'swapClaimed' }],
  ['Delegated 1 UM to validator penumbravalid1qqqqqqqq…', { type: 'delegated', amount: '1000000', validator: ZEROS }],
  ['Claimed stake that had unbonded from “Alice”', { type: 'stakeClaimed', validator: ALICE }],
  [
    'Claimed 9 UM that had unbonded from “Alice”, after 1 UM lost to slashing',
    { type: 'stakeClaimed', validator: ALICE, amounts: { claimed: '9000000', slashed: '1000000' } },
  ],
  ['Placed an order to sell 5 gm at 2 UM', { type: 'positionsOpened', positions: [order] }],
  [
    'Opened 2 positions in gm/UM, 2 to 3, fee 0%',
    { type: 'positionsOpened', positions: [order, { ...order, p: '3' }] },
  ],
  ['Closed 2 positions in gm/UM', { type: 'positionsClosed', count: 2, positions: [order, order] }],
  ['Collected 2 positions', { type: 'positionsWithdrawn', count: 2 }],
  ['Collected 10 UM from 1 position', { type: 'positionsWithdrawn', count: 1, paidOut: [um(10)] }],
  [
    'Filled: collected 10 UM from the order to sell 5 gm at 2 UM',
    { type: 'positionsWithdrawn', count: 1, positions: [order], paidOut: [um(10), receipt] },
  ],
  ['Collected from auction pauctid1qqqqqqqq…', { type: 'auctionWithdrawn', auction: ZEROS }],
  ['Withdrew proposal 4', { type: 'proposalWithdrawn', proposal: '4' }],
  ['Settled proposal 4, whose deposit was slashed', { type: 'depositSlashed', proposal: '4' }],
  [
    'Voted to abstain on proposal 4 as “Alice”',
    { type: 'validatorVoted', proposal: '4', choice: 'abstain', validator: ALICE },
  ],
  ['Voted for gn in the liquidity tournament', { type: 'tournamentVoted', denom: 'ugn' }],
  ['Relayed a message from another chain', { type: 'ibcRelayed' }],
])('says: %s', (sentence, event) => {
  expect(describeEvents([event], names)).toBe(sentence);
});

it('says a vote once however many notes cast it, but repeats a gift', () => {
  const vote = { type: 'delegatorVoted', proposal: '4', choice: 'no' };
  const gift = { type: 'communityPoolDeposit', value: um(1) };
  expect(describeEvents([vote, gift, vote, gift], names)).toBe(
    'Voted no on proposal 4. Gave 1 UM to the community pool. Gave 1 UM to the community pool',
  );
});

it('logs an action that it cannot describe, and still describes the others', () => {
  const log = vi.fn();
  sendLogTo(log);
  onTestFinished(() => sendLogTo(undefined));
  const events = [{ type: 'positionsOpened', positions: [{ ...order, q: '0' }] }, { type: 'ibcRelayed' }];
  expect(describeEvents(events, names)).toBe(
    'Took an action that Gloam cannot describe. Relayed a message from another chain',
  );
  expect(log).toHaveBeenCalledOnce();
});

it('makes a sentence only when it is read, and only once', async () => {
  const readProposal = vi.fn(() => '4');
  const event = Object.defineProperty({ type: 'proposalWithdrawn' }, 'proposal', { get: readProposal });
  const facts = { key: 'k', height: 1, events: [event], changes: [], fees: [], recipients: [] };
  const first = { cursor: '1', isFresh: true, entries: [['k', facts]], names: { validators: [] } };
  const second = { cursor: '2', isFresh: false, entries: [['other', { ...facts, key: 'other', height: 0 }]] };
  const read = createHistoryReader({
    history: async ({ cursor }) => (cursor ? second : first),
    blockTimes: async ({ heights }) => heights.map(time => ({ time })),
    readNames: async () => metadataOf,
  });
  const [entry] = filter(await read(), { kind: 'governance' });
  expect(readProposal).not.toHaveBeenCalled();
  expect(entry.text).toBe('Withdrew proposal 4');
  expect((await read())[0].text).toBe('Withdrew proposal 4');
  expect(readProposal).toHaveBeenCalledOnce();
});
