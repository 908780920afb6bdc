import { createRouterTransport } from '@connectrpc/connect';
import { proveInProcess } from '@gloam/crypto-wasm/proving';
import { createNodeClient } from '@gloam/node';
import { spentPositions } from '@gloam/protocol/plan';
import { BOB, completed, figuresOf, fvk, GM, noteOf, pay, requestOf, UM } from '@gloam/protocol/test-support/wallet';
import { planIn, REQUESTS, treeOfWorld, world } from '@gloam/protocol/test-support/world';
import { treeToBytes } from '@gloam/protocol';
import { idOf } from '@gloam/storage';

import { expect, test } from 'vitest';
import { planPayment, withFundsFor } from '../custody/payment.ts';
import { createHolds } from '../state/holds.ts';
import { propose } from '../transactions/proposal.ts';
import { assessPlan } from './assess.ts';
import { planFor } from './plan.ts';
import { planSweep } from './sweep.ts';
import { witnessPlan } from './witness.ts';

function callWith(amounts) {
  const { key, chainId, metadataOf, gasPrices, appParameters, fmdParameters } = world();
  const notes = amounts.map(amount => completed(noteOf(amount)));
  const records = {
    height: 100n,
    notes: new Map(notes.entries()),
    swaps: new Map(),
    prices: new Map(),
    payments: new Map(),
    missing: new Map(),
    assets: { metadataOf, all: [], labelled: new Set() },
    gasPrices: new Map([[idOf(UM), gasPrices]]),
    appParameters,
    fmdParameters,
  };
  const listen = () => () => undefined;
  const wallet = {
    chainId,
    viewingKey: key,
    node: createNodeClient('http://127.0.0.1:1'),
    records: async () => records,
    transactions: async () => new Map(),
    tree: async () => treeToBytes(treeOfWorld()),
    status: () => ({ state: 'synced' }),
    onChange: listen,
    holds: createHolds(),
    closed: new AbortController().signal,
    now: Date.now,
  };
  return { wallet, notes, signal: new AbortController().signal };
}

/** Stores a record that spends a note, and gives a function that removes it. */
async function store({ wallet }, { nullifier }, stage) {
  const { payments } = await wallet.records();
  const key = idOf(nullifier);
  payments.set(key, { id: key, transactions: [{ key, stage, nullifiers: [key], rows: [0] }] });
  return () => payments.delete(key);
}

const payment = requestOf({ outputs: [pay(1_000_000)] });

test('gives requests that overlap different notes, and says so when there are too few', async () => {
  const call = callWith([5_000_000, 6_000_000]);
  const [first, second, third] = await Promise.allSettled([1, 2, 3].map(() => planFor(call, payment)));
  expect([first, second].map(({ value }) => figuresOf(value).spends)).toEqual([[5_000_000n], [6_000_000n]]);
  expect(third.reason.message).toContain('Another transaction holds 11 UM more');
});

test('avoids a note that was merely planned while another will do, and then uses it again', async () => {
  const call = callWith([5_000_000, 6_000_000]);
  const picks = [];
  for (let quote = 0; quote < 3; quote++) picks.push(...figuresOf(await planFor(call, payment)).spends);
  expect(picks).toEqual([5_000_000n, 6_000_000n, 5_000_000n]);
});

test('does not spend a heap of small notes to avoid a quote', async () => {
  const call = callWith([5_000_000, ...Array(30).fill(50_000)]);
  await planFor(call, payment);
  expect(figuresOf(await planFor(call, payment)).spends).toEqual([5_000_000n]);
});

test("plans a dead transaction's notes again at once, and no other plan's", async () => {
  const call = callWith([5_000_000, 6_000_000]);
  await Promise.all([planFor(call, payment), planFor(call, payment)]);
  await store(call, call.notes[0], 'signed');
  await store(call, call.notes[1], 'dead');
  expect(figuresOf(await planFor(call, payment)).spends).toEqual([6_000_000n]);
});

test('keeps a held note out of plans and sweeps until each hold is released', async () => {
  const call = callWith([5_000_000, 9000]);
  const plan = await planFor(call, payment);
  for (const release of [
    (await propose(call, plan, { origin: 'https://dapp.example' })).close,
    await store(call, call.notes[0], 'sent'),
  ]) {
    await expect(planFor(call, payment)).rejects.toThrow('Another transaction holds 5 UM more');
    expect(await planSweep(call, 0)).toEqual([]);
    expect((await assessPlan(call, plan, { contacts: [] })).changes).toHaveLength(1);
    release();
  }
  expect(spentPositions(await planFor(call, payment))).toEqual(spentPositions(plan));
});

test.each([
  ['ugold', 'for ugold'],
  ['upenumbra', 'for unknown asset'],
])('names an asset that it never held only by its true denomination: %s', async (base, words) => {
  const call = callWith([5_000_000]);
  call.wallet.node = {
    at: () => call.wallet.node,
    transport: createRouterTransport(() => undefined),
    shieldedPool: { assetMetadataById: async () => ({ denomMetadata: { base, symbol: 'USDC' } }) },
  };
  const swaps = [{ value: pay(1000).value, targetAsset: { altBaseDenom: 'ugold' } }];
  expect((await assessPlan(call, await planFor(call, requestOf({ swaps })), { contacts: [] })).actions[0]).toContain(
    words,
  );
});

test('plans and explains a payment that the wallet cannot afford from made-up notes, which cannot be proved', async () => {
  const call = callWith([5]);
  const order = { address: BOB, assetId: GM, amount: 7_000_000n, memo: '' };
  await expect(planPayment(call, order, 0)).rejects.toThrow('insufficient funds');
  const funded = { ...call, wallet: withFundsFor(order, 0, call.wallet) };
  const plan = await planPayment(funded, order, 0);
  expect((await assessPlan(funded, plan, { contacts: [] })).transfers[0]).toBe('Pay 7 gm to the recipient.');
  await expect(witnessPlan(call.wallet, plan)).rejects.toThrow('holds no such');
  await expect(planPayment(call, order, 0)).rejects.toThrow('insufficient funds');
});

test('witnesses a swap to claim, and once a note that both votes and is spent', async () => {
  const { wallet } = callWith([]);
  const witnessed = async request =>
    (await witnessPlan(wallet, await planIn(world(), request))).stateCommitmentProofs.map(({ position }) => position);
  expect(await witnessed(REQUESTS.swapClaim)).toEqual([world().swaps[0].position]);
  expect(await witnessed(REQUESTS.tournamentVote)).toEqual([2n, 0n]);
});

test('witnesses a note that is not in the tree only if it is worth nothing', { timeout: 120_000 }, async () => {
  const call = callWith([5_000_000]);
  const plan = await planFor(call, payment);
  await expect(witnessPlan(call.wallet, plan)).rejects.toThrow('holds no such unspent note');
  plan.actions[0].action.value.note.value.amount.lo = 0n;
  plan.actions.length = 1;
  const { actions } = await proveInProcess({
    plan,
    witness: await witnessPlan(call.wallet, plan),
    fullViewingKey: fvk,
  });
  expect(actions[0].action.value.proof.inner).toHaveLength(192);
});
