import { addressParts, fieldBytes, Fr, joinAddress } from '@gloam/crypto-wasm';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expect, test } from 'vitest';
import { formatAddress } from '../address.ts';
import { formatValue } from '../assets.ts';
import { GloamError } from '../errors.ts';
import {
  actionsOf,
  BOB,
  CAROL,
  GM,
  noteOf,
  ownAddress,
  pay,
  requestOf,
  stateWith,
  UM,
} from '../test-support/wallet.ts';
import { planTransaction } from './planner.ts';
import { reviewPlan } from './review.ts';
import { StalePlan } from './stale.ts';

const state = stateWith([noteOf(5_000_000), noteOf(3_000_000, GM, { ephemeral: true }), noteOf(8, UM, { account: 1 })]);
const request = requestOf({
  outputs: [pay(1_000_000), pay(2_000_000, GM, ownAddress(1, true))],
  memo: { text: 'Rent \u202e001', returnAddress: ownAddress(2) },
  feeMode: { case: 'manualFee', value: { amount: { lo: 5000n } } },
  expiryHeight: 150n,
});
const plan = planTransaction(request, state);

function reviewAltered(alter) {
  const copy = TransactionPlan.fromBinary(plan.toBinary());
  const [[spend, spend2], [output, output2]] = ['spend', 'output'].map(kind => actionsOf(copy, kind));
  alter({
    plan: copy,
    parameters: copy.transactionParameters,
    clues: copy.detectionData.cluePlans,
    spend,
    spend2,
    output,
    output2,
  });
  return reviewPlan(copy, state);
}

test('shows what leaves, what arrives, and where each output goes', async () => {
  const review = await reviewPlan(plan, state);
  expect(review).toMatchObject({ chainId: 'gloam-test', expiryHeight: 150n });
  expect(formatValue(review.fee)).toBe('0.005 UM');
  expect(review.memo).toEqual({ text: 'Rent �001', returnAddress: ownAddress(2), account: 2 });
  expect(review.changes.map(({ account, value }) => [account, formatValue(value)])).toEqual([
    [0, '-2 gm'],
    [0, '-1.0050 UM'],
    [1, '2 gm'],
  ]);
  expect(review.recipients.map(each => [each.address, formatValue(each.value), each.account, each.isChange])).toEqual([
    [BOB, '1 UM', undefined, false],
    [ownAddress(1, true), '2 gm', 1, false],
    [ownAddress(), '1 gm', 0, true],
    [ownAddress(), '3.9950 UM', 0, true],
  ]);
});

test('finds the balances that are left by running the plan on a copy of the notes', async () => {
  const before = structuredClone(state.notes);
  const { changes, transfers } = await reviewPlan(plan, state);
  expect(changes.map(({ after }) => after)).toEqual([1_000_000n, 3_995_000n, 2_000_000n]);
  expect(structuredClone(state.notes)).toEqual(before);
  expect(transfers).toEqual([
    'Pay 1 UM to recipient 1.',
    'Move 2 gm to your account 1.',
    'Spend a note of account 0, holding 3 gm.',
    'Spend a note of account 0, holding 5 UM.',
    'Return 1 gm to account 0 as change.',
    'Return 3.9950 UM to account 0 as change.',
  ]);
});

test('shows change that a site has redirected as a payment', async () => {
  const { changes, recipients } = await reviewAltered(({ plan, clues }) => {
    actionsOf(plan, 'output')[3].destAddress = clues[3].address = CAROL;
  });
  expect(formatValue(changes[1].value)).toBe('-5 UM');
  expect(recipients[3]).toMatchObject({ address: CAROL, account: undefined, isChange: false });
});

const withClueKeyOf = (other, address) =>
  joinAddress({ ...addressParts(address), clueKey: addressParts(other).clueKey });
const unspendable = joinAddress({ ...addressParts(BOB), transmissionKey: new Uint8Array(32) });
const addUnknownField = message => message.fromBinary(Uint8Array.of(0x78, 1));

test.each([
  ['is for another chain', ({ parameters }) => (parameters.chainId = 'penumbra-1'), 'for the chain "penumbra-1"'],
  ['has no parameters', ({ plan }) => (plan.transactionParameters = undefined), 'for the chain ""'],
  ['has no fee', ({ parameters }) => (parameters.fee = undefined), 'has no fee'],
  ['has expired', ({ parameters }) => (parameters.expiryHeight = 100n), 'expires at block 100'],
  ['does nothing', ({ plan }) => (plan.actions = []), 'does nothing'],
  ['is too large', ({ plan }) => (plan.actions = Array(999).fill(plan.actions[0])), '96 KiB'],
  ['spends more than it pays', ({ output }) => output.value.amount.lo--, 'spends 0.000001 UM that goes nowhere'],
  ['pays more than it spends', ({ parameters }) => parameters.fee.amount.lo++, 'pays out 0.000001 UM more'],
  [
    'pays its fee in an asset that it has not spent for it',
    ({ parameters }) => (parameters.fee.assetId = GM),
    'does not balance',
  ],
  [
    'spends from the community pool',
    ({ plan }) => plan.actions.push(new ActionPlan({ action: { case: 'communityPoolSpend', value: {} } })),
    'Only a proposal',
  ],
  ['has an unknown action', ({ plan }) => plan.actions.push(new ActionPlan()), 'explain this action: unknown'],
  ['has an unknown field', ({ plan }) => addUnknownField(plan), 'cannot read: field 15'],
  [
    'has one deep in an action',
    ({ spend }) => addUnknownField(spend.note.value.amount),
    'actions[0].spend.note.value.amount field 15',
  ],
  [
    'has one in a clue',
    ({ clues }) => addUnknownField(clues[1].address),
    'detectionData.cluePlans[1].address field 15',
  ],
  ['spends an unknown note', ({ spend }) => (spend.position = 999n), "not this wallet's"],
  [
    "spends a note at another's position",
    ({ spend }) => (spend.position = state.notes[2].position),
    "not this wallet's",
  ],
  ["misstates a note's amount", ({ spend }) => spend.note.value.amount.lo++, "not this wallet's"],
  ['spends a note twice', ({ plan }) => plan.actions.push(plan.actions[0]), 'spends a note twice'],
  ["has a stranger's return address", ({ plan }) => (plan.memo.plaintext.returnAddress = BOB), 'does not belong'],
  ['has no memo', ({ plan }) => (plan.memo = undefined), 'must have a memo'],
  ['has a memo that is too long', ({ plan }) => (plan.memo.plaintext.text = 'x'.repeat(433)), 'only 432 fit'],
  ['pays no address', ({ output }) => (output.destAddress = undefined), 'address is missing'],
  ['pays an address that nobody can spend from', ({ output }) => (output.destAddress = unspendable), 'not a valid'],
  [
    'pays an altered copy of our address',
    ({ output }) => (output.destAddress = withClueKeyOf(BOB, ownAddress())),
    'altered copy',
  ],
  ['gives a second address as text', ({ output }) => (output.destAddress.altBech32m = formatAddress(CAROL)), 'as text'],
  [
    'gives an address only as text',
    ({ output }) => (output.destAddress = new Address({ altBech32m: formatAddress(BOB) })),
    'as text',
  ],
  ['gives a second asset as text', ({ output }) => (output.value.assetId.altBaseDenom = 'ugm'), 'as text'],
  [
    "gives the fee's asset as text",
    ({ parameters }) => (parameters.fee.assetId = new AssetId({ altBaseDenom: 'upenumbra' })),
    'as text',
  ],
  ['lacks a clue', ({ clues }) => clues.pop(), 'one clue for each recipient'],
  ['has a clue for a bystander', ({ clues }) => (clues[0].address = CAROL), 'one clue for each recipient'],
  ['has an impossible clue', ({ clues }) => (clues[0].precisionBits = 25n), 'malformed clue'],
  ['has a zero randomizer', ({ spend }) => spend.randomizer.fill(0), 'spend randomizer in the plan is not random'],
  [
    'has a small blinding',
    ({ output }) => (output.valueBlinding = fieldBytes(123456789n)),
    'value blinding in the plan is not random',
  ],
  ['has a constant memo key', ({ plan }) => plan.memo.key.fill(7), 'memo key in the plan is not random'],
  ['has a zero clue seed', ({ clues }) => clues[0].rseed.fill(0), 'clue seed in the plan is not random'],
  ['repeats a randomizer', ({ spend, spend2 }) => (spend2.randomizer = spend.randomizer), 'used twice'],
  ['repeats a proof blinding', ({ output }) => (output.proofBlindingS = output.proofBlindingR), 'used twice'],
  ['repeats a note seed', ({ output, output2 }) => (output2.rseed = output.rseed), 'used twice'],
  ['reuses the seed of a note that we hold', ({ output }) => (output.rseed = state.notes[2].note.rseed), 'used twice'],
  ['has a short seed', ({ output }) => (output.rseed = output.rseed.slice(1)), 'malformed note seed'],
  [
    'has a scalar outside its field',
    ({ spend }) => (spend.randomizer = fieldBytes(Fr.ORDER)),
    'malformed spend randomizer',
  ],
])('refuses a plan that %s', async (_, alter, reason) => {
  await expect(reviewAltered(alter)).rejects.toThrow(GloamError);
  await expect(reviewAltered(alter)).rejects.toThrow(reason);
});

test.each([
  ['a note is spent', { notes: state.notes.map(note => ({ ...note, heightSpent: 99n })) }, 'already spent'],
  ['it expires', { height: 150n }, 'expires at block 150'],
  ['gas prices rise', { gasPrices: { ...state.gasPrices, executionPrice: 10n ** 6n } }, 'gas prices now ask for 0.06'],
])('finds a plan stale once %s', async (_, since, reason) => {
  const review = reviewPlan(plan, { ...state, ...since });
  await expect(review).rejects.toThrow(StalePlan);
  await expect(review).rejects.toMatchObject({ code: 'aborted', message: expect.stringContaining(reason) });
});
