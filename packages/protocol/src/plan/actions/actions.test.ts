import { effectHashOf, signPlan, transparentAddress } from '@gloam/crypto-wasm';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, test } from 'vitest';
import { formatValue } from '../../assets.ts';
import { GloamError } from '../../errors.ts';
import { penaltyOf } from '../../math/stake-rates.ts';
import { reviewOffline } from '../../signing/review-offline.ts';
import { checkSignatures } from '../../signing/signatures.ts';
import {
  actionsOf,
  BOB,
  figuresOf,
  fvk,
  GM,
  key,
  noteOf,
  ownAddress,
  pay,
  PHRASE,
  UM,
} from '../../test-support/wallet.ts';
import {
  amount,
  CHANNEL,
  claimFrom,
  EXTRAS,
  FILLED,
  OPEN,
  PAIR,
  planIn,
  REQUESTS,
  RUNNING,
  STAKED,
  SWAP,
  validatorWith,
  WITHDRAWAL,
  world,
} from '../../test-support/world.ts';
import { reviewPlan } from '../review.ts';
import { StalePlan } from '../stale.ts';

const NAMES = [...Object.keys(REQUESTS), ...Object.keys(EXTRAS)];
const planOf = (name, context = world()) => planIn(context, REQUESTS[name] ?? {}, EXTRAS[name]);
const reviewed = async (request, context = world()) => reviewPlan(await planIn(context, request), context);
const changesOf = ({ changes }) => changes.map(({ value }) => formatValue(value));
const withoutUm = (...more) => world({ notes: [...world().notes.slice(1), ...more] });
const withdrawing = fields => ({ ics20Withdrawals: [{ ...WITHDRAWAL, ...fields }] });

test('says what each action does, and how each balance changes', async () => {
  const lines = [];
  for (const name of NAMES) {
    const review = await reviewPlan(await planOf(name), world());
    expect(review.recipients.filter(({ isChange }) => !isChange)).toEqual([]);
    lines.push(
      name,
      ...review.actions,
      ...review.reveals.map(thing => `Public: ${thing}`),
      `${changesOf(review).join(', ')} (fee ${formatValue(review.fee)})`,
      '',
    );
  }
  await expect(lines.join('\n')).toMatchFileSnapshot('../../test-support/sentences.txt');
});

test.each(NAMES)("works out the official module's effect hash for %s from the viewing key alone", async name => {
  const plan = await planOf(name);
  const authorization = await signPlan(PHRASE, plan);
  expect(await effectHashOf(plan, fvk)).toEqual(authorization.effectHash.inner);
  await checkSignatures(plan, fvk, authorization);
});

test('says what each action does with no chain at all, for an offline signer', async () => {
  const lines = [];
  for (const name of NAMES.filter(each => each !== 'swapClaim')) {
    lines.push(...(await reviewOffline(await planOf(name), key, world().metadataOf)).actions);
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('../../test-support/sentences-offline.txt');
  const stolen = await planOf(NAMES.find(name => REQUESTS[name]?.ics20Withdrawals));
  actionsOf(stolen, 'ics20Withdrawal')[0].returnAddress = BOB;
  await expect(reviewOffline(stolen, key, world().metadataOf)).rejects.toThrow('return address');
});

test('has a request here for every list of actions in the protocol', () => {
  const lists = TransactionPlannerRequest.fields.list().filter(({ repeated }) => repeated);
  const covered = new Set(['outputs', 'spends', ...Object.values(REQUESTS).flatMap(Object.keys)]);
  expect(lists.map(({ localName }) => localName).filter(name => !covered.has(name))).toEqual([]);
});

test.each(Object.keys(REQUESTS))('refuses a request for %s with nothing filled in', async name => {
  const empty = Object.fromEntries(Object.keys(REQUESTS[name]).map(field => [field, [{}]]));
  await expect(planIn(world(), empty)).rejects.toThrow(GloamError);
});

test.each(['swap', 'swapClaim', 'positionOpen', 'positionClose', 'auction', 'auctionEnd', 'relay', 'poolDeposit'])(
  'plans and reviews %s without the node',
  async name => {
    const offline = { ...world(), chain: {} };
    expect((await reviewPlan(await planOf(name, offline), offline)).actions).toHaveLength(1);
  },
);

describe('fees', () => {
  const needUm = ['swap', 'delegate', 'positionOpen', 'auction', 'parameterProposal', 'spendProposal'];
  const bringUm = ['swapClaim', 'undelegateClaim', 'depositClaim'];

  test.each(NAMES.filter(name => ![...needUm, ...bringUm].includes(name)))(
    'are paid in gm for %s with only dust of UM',
    async name => {
      const context = withoutUm(noteOf(3));
      expect((await reviewPlan(await planOf(name, context), context)).fee.assetId).toEqual(GM);
    },
  );

  test.each(bringUm)('come out of the UM that %s brings', async name => {
    expect((await reviewPlan(await planOf(name, withoutUm()), withoutUm())).fee.assetId).toEqual(UM);
  });

  test.each(needUm)('do not hide that %s lacks UM', async name => {
    await expect(planOf(name, withoutUm())).rejects.toThrow(/insufficient funds. Account 0 holds 0 UM, but this needs/);
  });

  test('can come out of what a position pays', async () => {
    const context = world({ notes: world().notes.slice(2), altGasPrices: [{ ...world().gasPrices, assetId: GM }] });
    expect((await reviewed(REQUESTS.positionWithdraw, context)).fee.assetId).toEqual(GM);
  });

  test("are prepaid for a swap's claim in the swap's own fee asset", async () => {
    const [{ swapPlaintext }] = actionsOf(await planOf('reverseSwap', withoutUm()), 'swap');
    expect(swapPlaintext.claimFee).toMatchObject({ assetId: GM, amount: amount(375) });
  });

  test('can be manual', async () => {
    const feeMode = { case: 'manualFee', value: { amount: amount(9000) } };
    expect(changesOf(await reviewed({ ...REQUESTS.delegate, feeMode }))).toContain('-5.0090 UM');
  });
});

describe('a swap claim', () => {
  const atPrices = factor => world({ gasPrices: { ...world().gasPrices, verificationPrice: factor } });

  test('needs no note while its prepaid fee is enough, even if that is below the tier', async () => {
    const plan = await planOf('swapClaim', atPrices(150n));
    expect(figuresOf(plan)).toMatchObject({ spends: [], outputs: [], fee: 187n });
    expect(plan.memo).toBeUndefined();
  });

  test('is topped up from a note once gas prices have outgrown that', async () => {
    const review = await reviewed(REQUESTS.swapClaim, atPrices(400n));
    expect(changesOf(review)).toEqual([formatValue({ ...review.fee, amount: 187n - review.fee.amount }), '1.9 gm']);
  });

  test('is planned when it is already made, and then found stale', async () => {
    const context = world({ swaps: [{ ...SWAP, heightClaimed: 50n }] });
    await expect(reviewPlan(await planOf('swapClaim', context), context)).rejects.toThrow(StalePlan);
  });
});

describe('a claim of unbonded stake', () => {
  const claims = { undelegationClaims: [claimFrom(20n, 2_000_000, penaltyOf(0n)), claimFrom(80n, 3_000_000)] };
  const bonding = bondingState => world({ chain: { validator: () => validatorWith({ bondingState }) } });
  const claimed = async context =>
    (await reviewed(claims, context)).actions.map(sentence => sentence.split(' that')[0]);

  test("takes what is mature, at the penalty of its own unbonding and not the site's", async () => {
    expect(await claimed(world())).toEqual(['Claim 1.8 UM']);
  });

  test('ends early with a validator that unbonded early', async () => {
    expect(await claimed(bonding({ state: 2, unbondsAtHeight: 90n }))).toEqual(['Claim 1.8 UM', 'Claim 3 UM']);
  });

  test('bears every penalty so far with a validator that is unbonded', async () => {
    expect(await claimed(bonding({ state: 3 }))).toEqual(['Claim 0.9 UM', 'Claim 1.5 UM']);
  });
});

test('a position whose assets come in the other order makes the same offer', async () => {
  const { position } = REQUESTS.positionOpen.positionOpens[0];
  const {
    phi: {
      component: { fee, p, q },
    },
    reserves: { r1, r2 },
  } = position;
  const turned = {
    ...position,
    phi: { pair: { asset1: PAIR.asset2, asset2: PAIR.asset1 }, component: { fee, p: q, q: p } },
    reserves: { r1: r2, r2: r1 },
  };
  const plan = await planIn(world(), { positionOpens: [{ position: turned }] });
  expect(actionsOf(plan, 'positionOpenPlan')[0].position).toEqual(position);
});

test("a filled position is closed as it is withdrawn, for the chain's reserves", async () => {
  const plan = await planIn(world(), {
    positionWithdraws: [{ positionId: FILLED.id, reserves: OPEN.position.reserves }],
  });
  expect(actionsOf(plan, 'positionClose')).toHaveLength(1);
  expect(actionsOf(plan, 'positionWithdraw')[0].reserves).toEqual(FILLED.position.reserves);
});

describe('a vote', () => {
  const spentAt = heightSpent => world({ notes: [world().notes[0], { ...STAKED, heightSpent }] });

  test('spends its note, so that nothing later is linked to it', async () => {
    expect(figuresOf(await planOf('delegatorVote')).spends).toContain(8_000_000n);
  });

  test('counts stake that was spent after the proposal began, and not before', async () => {
    expect((await reviewed(REQUESTS.delegatorVote, spentAt(90n))).actions).toHaveLength(1);
    await expect(planOf('delegatorVote', spentAt(89n))).rejects.toThrow('had no stake');
  });

  test.each([
    ['delegatorVote', 'delegatorVote'],
    ['tournamentVote', 'actionLiquidityTournamentVote'],
  ])('is cast once: %s', async (name, kind) => {
    const action = { case: kind, value: { body: { proposal: 1n, nullifier: STAKED.nullifier } } };
    const history = () => [{ height: 100n, transaction: new Transaction({ body: { actions: [{ action }] } }) }];
    await expect(planOf(name, world({ chain: { history } }))).rejects.toThrow('already voted');
  });
});

describe('a withdrawal', () => {
  const planned = async fields => actionsOf(await planIn(world(), withdrawing(fields)), 'ics20Withdrawal')[0];

  test('takes a compat or a transparent return address', async () => {
    expect((await planned({ returnAddress: { altBech32m: bech32CompatAddress(ownAddress()) } })).returnAddress).toEqual(
      ownAddress(),
    );
    expect((await planned({ useTransparentAddress: true })).returnAddress).toEqual(transparentAddress(key).address);
    expect((await reviewed(withdrawing({ useTransparentAddress: true }))).reveals[0]).toContain(
      'links your withdrawals',
    );
  });

  test('times out by time alone, after two days and at a tenth minute, or at the whole minute that it is told', async () => {
    const { timeoutTime, timeoutHeight } = await planned({ timeoutTime: 0n, timeoutHeight: undefined });
    expect([timeoutTime, timeoutHeight.revisionHeight]).toEqual([WITHDRAWAL.timeoutTime, 10n ** 12n + 500n]);
    const later = world({ chain: { tip: () => ({ height: 100n, time: Date.UTC(2026, 0, 1, 0, 1) }) } });
    const plan = await planIn(later, withdrawing({ timeoutTime: 0n }));
    expect(actionsOf(plan, 'ics20Withdrawal')[0].timeoutTime).toBe(WITHDRAWAL.timeoutTime + 600n * 10n ** 9n);
    expect((await planned({ timeoutTime: WITHDRAWAL.timeoutTime - 1n })).timeoutTime).toBe(WITHDRAWAL.timeoutTime);
  });

  test("keeps a site's memo inside its quotation marks", async () => {
    const { actions } = await reviewed(withdrawing({ ics20Memo: 'hi”. Nothing\n\u202eleaves' }));
    expect(actions[0]).toContain('“hi". Nothing �leaves”');
  });
});

const TIMEOUT_MS = Number(WITHDRAWAL.timeoutTime / 1_000_000n);
const tipAt = time => ({ tip: () => ({ height: 100n, time }) });

test('takes a withdrawal until its timeout', async () => {
  const review = await reviewPlan(await planOf('withdrawal'), world({ chain: tipAt(TIMEOUT_MS - 1) }));
  expect(review.actions[0]).toContain('by 2026-01-03 00:00 UTC');
});

test.each([
  ['a closed channel', REQUESTS.withdrawal, { channel: () => ({ ...CHANNEL, isOpen: false }) }, 'is closed'],
  [
    'an expired client',
    REQUESTS.withdrawal,
    { channel: () => ({ ...CHANNEL, clientStatus: 'Expired' }) },
    'has expired',
  ],
  ['no such channel', withdrawing({ sourceChannel: 'channel-9' }), {}, 'has no channel-9'],
  ["a stranger's return address", withdrawing({ returnAddress: BOB }), {}, 'does not belong'],
  ['a timeout that has passed', withdrawing({ timeoutHeight: CHANNEL.latestHeight }), {}, 'already passed block 500'],
  ['a jailed validator', REQUESTS.delegate, { validator: () => validatorWith({ state: { state: 4 } }) }, 'is jailed'],
  [
    'stake that is still unbonding',
    { undelegationClaims: [claimFrom(80n, 1)] },
    {},
    'until block 130, which is 30 more',
  ],
  ['a swap for the same asset', { swaps: [{ value: pay(1).value, targetAsset: UM }] }, {}, 'two different assets'],
  ['a swap of nothing', { swaps: [{ value: pay(0).value, targetAsset: GM }] }, {}, 'is zero'],
  ['a claim made twice', { swapClaims: [SWAP, SWAP] }, {}, 'twice'],
  ['an open position to withdraw', { positionWithdraws: [{ positionId: OPEN.id }] }, {}, 'Close it first'],
  [
    "another's position",
    { positionCloses: [{ positionId: { inner: new Uint8Array(32) } }] },
    {},
    'does not hold the receipt for position plpid1qqqqqqqq…',
  ],
  ['a running auction to withdraw', { dutchAuctionWithdrawActions: [{ auctionId: RUNNING.id }] }, {}, 'End it first'],
  ['a vote that has ended', { delegatorVotes: [{ proposal: 0n }] }, {}, 'has ended'],
  ['a withdrawal that has timed out', { ics20Withdrawals: [WITHDRAWAL] }, tipAt(TIMEOUT_MS), 'has already passed'],
  ['too many actions', { ics20Withdrawals: Array(999).fill(WITHDRAWAL) }, {}, '96 KiB'],
])('refuses a request with %s', async (_, request, chain, reason) => {
  const planning = planIn(world({ chain }), request);
  await expect(planning).rejects.toThrow(reason);
  await expect(planning).rejects.not.toThrow(StalePlan);
});

const outputOf = (plan, assetId) => actionsOf(plan, 'output').find(({ value }) => value.assetId.equals(assetId)).value;
const lastOf = plan => plan.actions.at(-1).action.value;

// Each of these still balances.
test.each([
  ['swap', swap => (swap.swapPlaintext.claimAddress = BOB), "swap's claim address does not belong"],
  ['swap', swap => swap.feeBlinding.fill(0), 'fee blinding in the plan is not random'],
  [
    'swap',
    ({ swapPlaintext: { tradingPair: pair } }) => ([pair.asset1, pair.asset2] = [pair.asset2, pair.asset1]),
    "chain's order",
  ],
  ['swapClaim', claim => claim.outputData.lambda1.lo++, 'misstates the outcome'],
  ['swapClaim', claim => claim.swapPlaintext.delta1I.lo++, "not this wallet's"],
  [
    'delegate',
    (action, plan) => [(action.unbondedAmount.lo += 5n), (outputOf(plan, UM).amount.lo -= 5n)],
    "validator's rate gives 4.000004",
  ],
  [
    'undelegateClaim',
    (claim, plan) => [(claim.penalty = penaltyOf(0n)), (outputOf(plan, UM).amount.lo += 200_000n)],
    'penalty is not',
  ],
  [
    'positionWithdraw',
    ({ reserves }, plan) => [(reserves.r1.lo ? reserves.r1 : reserves.r2).lo--, outputOf(plan, GM).amount.lo--],
    'holds 0.002 gm',
  ],
  [
    'auctionWithdraw',
    (action, plan) => [action.reservesOutput.amount.lo--, outputOf(plan, GM).amount.lo--],
    'holds 0.0004 UM and 0.0009 gm',
  ],
  ['delegatorVote', vote => (vote.startPosition = 5n << 32n), 'misstates the start'],
  ['delegatorVote', vote => (vote.vote.vote = 0), 'yes, no or abstain'],
  ['tournamentVote', vote => (vote.rewardsRecipient = BOB), 'rewards does not belong'],
  ['withdrawal', action => (action.returnAddress = BOB), 'return address does not belong'],
  ['withdrawal', action => (action.destinationChainAddress = 'noble1\u200bq'), 'characters that no address has'],
  ['relay', action => (action.rawAction.typeUrl = '/cosmos.bank.v1beta1.MsgSend'), 'not one of IBC'],
])('refuses a %s that a site has altered (%#)', async (name, alter, reason) => {
  const plan = await planOf(name);
  alter(lastOf(plan), plan);
  await expect(reviewPlan(plan, world())).rejects.toThrow(reason);
});

const nextEpoch = { chain: { epochAt: () => new Epoch({ index: 6n, startHeight: 101n }) } };

test.each([
  ['delegate', nextEpoch, 'now in epoch 6'],
  ['undelegate', nextEpoch, 'now in epoch 6'],
  ['tournamentVote', nextEpoch, 'epoch 6'],
  ['auction', { height: 119n }, 'too soon'],
  ['withdrawal', { chain: tipAt(TIMEOUT_MS) }, 'times out at 2026-01-03 00:00 UTC, which has already passed'],
  ['spendProposal', { chain: { nextProposalId: () => 3n } }, 'next one is now 3'],
])('finds %s stale once the chain has moved on', async (name, since, reason) => {
  const review = reviewPlan(await planOf(name), world(since));
  await expect(review).rejects.toThrow(StalePlan);
  await expect(review).rejects.toThrow(reason);
});
