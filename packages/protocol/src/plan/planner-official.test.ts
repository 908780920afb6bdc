import { proveInProcess } from '@gloam/crypto-wasm/proving';
import { assembleTransaction, loadOfficial, signPlan } from '@gloam/crypto-wasm';
import { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import {
  TransactionBody,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gasOf } from '../gas.ts';
import { officialDatabase } from '../test-support/official-database.ts';
import {
  actionsOf,
  BOB,
  CAROL,
  completed,
  figuresOf,
  fvk,
  GM,
  GN,
  noteOf,
  ownAddress,
  pay,
  PHRASE,
  requestOf,
  stateWith,
  UM,
} from '../test-support/wallet.ts';
import { AUCTION, EPOCH, EXTRAS, planIn, REQUESTS, treeOfWorld, world } from '../test-support/world.ts';
import { rootOf, witness } from '../tree/tree.ts';
import { viewTransaction } from '../view/transaction.ts';
import { transactionBytes } from './limits.ts';
import { planTransaction } from './planner.ts';
import { reviewPlan } from './review.ts';

const official = await loadOfficial();

async function officialPlan(request, state, feeAsset = UM) {
  const database = await officialDatabase({ ...state, notes: state.notes.map(completed) });
  return TransactionPlan.fromJson(
    await official.plan_transaction(database, request.toBinary(), fvk.toBinary(), feeAsset.toBinary()),
  );
}

/** A plan less its secrets, with the order of its spends, of its change and of its clues ignored. */
function withoutSecrets(plan) {
  const secret = /^(randomizer|\w+Blinding[RS]?|rseed|key|identifier)$/;
  const json = JSON.parse(plan.toJsonString(), (name, value) => (secret.test(name) ? undefined : value));
  const sorted = list => list.map(item => JSON.stringify(item)).sort();
  return {
    ...json,
    kinds: json.actions.flatMap(Object.keys),
    actions: sorted(json.actions),
    detectionData: sorted(json.detectionData?.cluePlans ?? []),
  };
}

const feeModes = fc.constantFrom(
  undefined,
  ...[FeeTier_Tier.LOW, FeeTier_Tier.MEDIUM, FeeTier_Tier.HIGH].map(feeTier => ({
    case: 'autoFee',
    value: { feeTier },
  })),
);
const paymentsIn = assets =>
  fc.array(
    fc
      .tuple(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(...assets), fc.constantFrom(BOB, CAROL))
      .map(each => pay(...each)),
    { minLength: 1, maxLength: 4 },
  );

test('makes the same plan as the official planner when there is no choice of notes', async () => {
  const requests = fc.constantFrom([UM, GM, GN], [GM, GN]).chain(assets =>
    fc.record({
      assets: fc.constant(assets),
      outputs: paymentsIn(assets),
      feeMode: feeModes,
      account: fc.nat(2),
      text: fc.string({ unit: 'grapheme' }),
      expiryHeight: fc.constantFrom(0n, 500n),
    }),
  );
  await fc.assert(
    fc.asyncProperty(requests, async ({ assets, account, text, ...fields }) => {
      const state = stateWith(assets.map(asset => noteOf(2n ** 70n, asset, { account })));
      const request = requestOf({ ...fields, source: { account }, memo: { text, returnAddress: ownAddress(account) } });
      const theirs = await officialPlan(request, state, assets[0]);
      expect(withoutSecrets(planTransaction(request, state))).toEqual(withoutSecrets(theirs));
    }),
    { numRuns: 40 },
  );
});

test('sends a whole balance as the official planner does, if each note is worth its fee', async () => {
  const amounts = fc.array(fc.oneof(fc.constant(0), fc.integer({ min: 2000, max: 1e6 })), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(amounts, fc.constantFrom(UM, GM), feeModes, async (held, asset, feeMode) => {
      const state = stateWith([50_000, ...held].map(amount => noteOf(amount, asset)));
      const balance = held.reduce((a, b) => a + b, 50_000);
      const request = requestOf({ spends: [pay(balance, asset)], feeMode, memo: { returnAddress: ownAddress() } });
      expect(withoutSecrets(planTransaction(request, state))).toEqual(
        withoutSecrets(await officialPlan(request, state, asset)),
      );
    }),
    { numRuns: 20 },
  );
});

test('pays whenever the official planner can, with no more spends, and both plans pass review', async () => {
  const holdings = fc.array(fc.tuple(fc.nat(2e6), fc.constantFrom(UM, GN), fc.record({ ephemeral: fc.boolean() })), {
    minLength: 4,
    maxLength: 12,
  });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(holdings, paymentsIn([UM, GN]), feeModes, async (held, outputs, feeMode) => {
      const state = stateWith(held.map(each => noteOf(...each)));
      const request = requestOf({ outputs, feeMode });
      const theirs = await officialPlan(request, state).catch(
        error => void expect(`${error}`).toMatch('insufficient funds'),
      );
      if (!theirs) return;
      const ours = planTransaction(request, state);
      expect(figuresOf(ours).spends.length).toBeLessThanOrEqual(figuresOf(theirs).spends.length);
      const payees = async plan => (await reviewPlan(plan, state)).recipients.filter(({ isChange }) => !isChange);
      expect(await payees(ours)).toEqual(await payees(theirs));
      expect((await signPlan(PHRASE, ours)).spendAuths).toHaveLength(figuresOf(ours).spends.length);
      compared++;
    }),
    { numRuns: 30 },
  );
  expect(compared).toBeGreaterThan(8);
});

// The official planner has no relay action. It draws its own nonce for an auction, leaves a position's metadata out of
// the fee though the chain charges for it, and does not spend the notes that vote on a proposal.
const DIFFERING = ['auction', 'positionOpen', 'delegatorVote'];
const COMPARED = Object.keys(REQUESTS).filter(name => !['relay', ...DIFFERING].includes(name));

async function officialPlanIn(context, request) {
  const [input, output] = [pay(400), pay(900, GM)].map(({ value }) => new Value(value).toJson());
  const reserves = [[AUCTION.id, { input, output }]];
  return officialPlan(request, { ...context, epoch: EPOCH, reserves });
}

test.each(COMPARED)('plans %s as the official planner does', async name => {
  const context = world();
  const request = requestOf({ ...REQUESTS[name], source: {} });
  const theirs = await officialPlanIn(context, request);
  expect(withoutSecrets(await planIn(context, request))).toEqual(withoutSecrets(theirs));
  await expect(reviewPlan(theirs, context)).resolves.toBeDefined();
});

test.each(DIFFERING)("finds the same meaning in its own %s and the official planner's", async name => {
  const context = world();
  const request = requestOf({ ...REQUESTS[name], source: {} });
  const assets = context.notes.flatMap(({ note }) => context.metadataOf(note.value.assetId) ?? []);
  const plans = [await planIn(context, request), await officialPlanIn({ ...context, assets }, request)];
  const [ours, theirs] = await Promise.all(plans.map(plan => reviewPlan(plan, context)));
  expect(ours.actions.toSorted()).toEqual(theirs.actions.toSorted());
});

test.each([...Object.keys(REQUESTS), ...Object.keys(EXTRAS)])('has the official module sign %s', async name => {
  const plan = await planIn(world(), REQUESTS[name] ?? {}, EXTRAS[name]);
  const { spendAuths, delegatorVoteAuths, lqtVoteAuths } = await signPlan(PHRASE, plan);
  expect([spendAuths, delegatorVoteAuths, lqtVoteAuths].map(({ length }) => length)).toEqual(
    ['spend', 'delegatorVote', 'actionLiquidityTournamentVote'].map(kind => actionsOf(plan, kind).length),
  );
});

async function build(plan, context) {
  const tree = treeOfWorld();
  const positions = [...context.notes, ...context.swaps].map(({ position }) => position);
  const paths = new WitnessData({
    anchor: { inner: rootOf(tree) },
    stateCommitmentProofs: positions.map(at => witness(tree, at)),
  });
  const { actions } = await proveInProcess({ plan, witness: paths, fullViewingKey: fvk });
  return assembleTransaction({ plan, actions, witness: paths, authorization: await signPlan(PHRASE, plan) });
}

test('builds a payment at the gas and the exact size foreseen', { timeout: 600_000 }, async () => {
  const context = world();
  const plan = await planIn(context, { spends: [pay(50_000_000)], memo: { text: 'é'.repeat(216) } });
  const transaction = await build(plan, context);
  expect(transaction.toBinary()).toHaveLength(
    transactionBytes({ spends: 1, outputs: 1, parameters: plan.transactionParameters }),
  );
  expect(gasOf(transaction.body.actions)).toEqual(gasOf(plan.actions));
  const { view } = viewTransaction(transaction, { ...context, noteByNullifier: () => context.notes[0].note });
  expect(view.bodyView.memoView.memoView.value.plaintext.text).toBe('é'.repeat(216));
});

test('builds every other action at the gas foreseen, and within the size', { timeout: 600_000 }, async () => {
  const context = world();
  const plans = await Promise.all([
    ...Object.values(REQUESTS).map(request => planIn(context, request)),
    ...Object.values(EXTRAS).map(extra => planIn(context, {}, extra)),
  ]);
  const all = plans
    .flatMap(({ actions }) => actions)
    .filter(({ action }) => !['spend', 'output'].includes(action.case));
  const kindOf = ({ action }) => `${action.case} ${action.value.proposal?.payload?.case}`;
  const actions = [...new Map(all.map(each => [kindOf(each), each])).values()];
  const { body } = await build(
    new TransactionPlan({ actions, transactionParameters: plans[0].transactionParameters }),
    context,
  );

  const nothing = transactionBytes({ spends: 0, outputs: 0 });
  for (const [i, planned] of actions.entries()) {
    if (/^(proposal|ibc)/.test(planned.action.case)) expect(body.actions[i].toBinary()).toEqual(planned.toBinary());
    expect(gasOf([body.actions[i]]), kindOf(planned)).toEqual(gasOf([planned]));
    const built = new TransactionBody({ actions: [body.actions[i]] }).toBinary().length;
    const foreseen = transactionBytes({ spends: 0, outputs: 0, others: [planned] }) - nothing;
    expect(foreseen, kindOf(planned)).toBeGreaterThanOrEqual(built);
    expect(foreseen, kindOf(planned)).toBeLessThan(built * 1.6);
  }
});
