import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import {
  Transaction,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gasOf } from '../gas.ts';
import { officialDatabase } from '../test-support/official-database.ts';
import {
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
import { createTree, endBlock, insert, rootOf, witness } from '../tree/tree.ts';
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
  const secret = /^(randomizer|valueBlinding|proofBlinding[RS]|rseed|key)$/;
  const json = JSON.parse(plan.toJsonString(), (name, value) => (secret.test(name) ? undefined : value));
  const sorted = list => list.map(item => JSON.stringify(item)).sort();
  return {
    ...json,
    kinds: json.actions.flatMap(Object.keys),
    actions: sorted(json.actions),
    detectionData: sorted(json.detectionData.cluePlans),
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

test('sends a whole balance as the official planner does', async () => {
  const amounts = fc.array(fc.nat(1e6), { maxLength: 5 });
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
      const payees = plan => reviewPlan(plan, state).recipients.filter(({ isChange }) => !isChange);
      expect(payees(ours)).toEqual(payees(theirs));
      expect((await signPlan(PHRASE, ours)).spendAuths).toHaveLength(figuresOf(ours).spends.length);
      compared++;
    }),
    { numRuns: 50 },
  );
  expect(compared).toBeGreaterThan(15);
});

test(
  'makes a plan that the official module proves and builds, at the gas and size foreseen',
  { timeout: 600_000 },
  async () => {
    const tree = createTree();
    const record = completed(noteOf(5_000_000));
    record.position = insert(tree, record.noteCommitment.inner, 'keep');
    endBlock(tree);
    const state = stateWith([record]);
    const plan = planTransaction(requestOf({ spends: [pay(5_000_000)], memo: { text: 'é'.repeat(216) } }), state);

    const { resolve } = createRequire(import.meta.url);
    for (const circuit of ['spend', 'output']) {
      official.load_proving_key(readFileSync(resolve(`@penumbra-zone/keys/${circuit}_pk.bin`)), circuit);
    }
    const witnessData = new WitnessData({
      anchor: { inner: rootOf(tree) },
      stateCommitmentProofs: [witness(tree, record.position)],
    });
    const parts = [fvk, plan, witnessData, await signPlan(PHRASE, plan)];
    const bytes = official.build_serial(...parts.map(part => part.toBinary()));

    const transaction = Transaction.fromBinary(bytes);
    expect(bytes).toHaveLength(transactionBytes({ spends: 1, outputs: 1, parameters: plan.transactionParameters }));
    expect(gasOf(transaction.body.actions)).toEqual(gasOf(plan.actions));
    const { view } = viewTransaction(transaction, { ...state, noteByNullifier: () => record.note });
    expect(view.bodyView.memoView.memoView.value.plaintext.text).toBe('é'.repeat(216));
  },
);
