import { Any } from '@bufbuild/protobuf';
import { assetIdOf, fieldBytes } from '@gloam/crypto-wasm';
import { fromAmount, toAmount } from '@gloam/protocol';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { beforeEach, describe, expect, it } from 'vitest';
import { TEST_ACCOUNTS } from '../accounts.ts';
import { poolBalanceOf } from '../community-pool/balances.ts';
import { STAKING } from '../core/assets.ts';
import { defaultGenesis, DEVNET_CHAIN_ID } from '../genesis.ts';
import { metadataOf, PARAMETERS, spendOf } from '../state/slots.ts';
import { actionsFor, FIRST, newcomer, UM, valueOf } from '../test-support/actions.ts';
import { createTestChain } from '../test-support/test-chain.ts';
import { proposalSlots } from './slots.ts';
import { currentTally, totalPower } from './tally.ts';

const SECOND = newcomer(2);
const STAKE = 25_000n * UM;

let testChain, act;

/** Voting takes 30 blocks. */
beforeEach(() => {
  testChain = createTestChain(defaultGenesis({ epochDuration: 5 }));
  act = actionsFor(testChain);
  testChain.runTo(10n);
});

const refuses = (action, reason) => expect(() => testChain.tryOut(action)).toThrow(reason);
const endVoting = (id = 0n) => testChain.runTo(proposalSlots(id).end.read(testChain.state));
const verdict = (id = 0n) => proposalSlots(id).state.read(testChain.state).state.value.outcome?.outcome.case;

/** The block in which a proposal that the validator carried takes effect. */
function pass(payload) {
  testChain.land(act.submit(payload));
  testChain.land(act.validatorVote(FIRST, 0n, 'yes'));
  endVoting();
  return testChain.block();
}

describe('a proposal', () => {
  it('needs the next id and the exact deposit', () => {
    refuses(act.submit(undefined, { id: 1n }), 'submitted proposal ID 1 does not match expected proposal ID 0');
    refuses(
      act.submit(undefined, { deposit: 11n * UM }),
      'does not match required proposal deposit of 10000000upenumbra',
    );
  });

  it('is malformed with too long a title, and refused by name if it is about IBC', () => {
    refuses(act.submit(undefined, { title: 'é'.repeat(41) }), 'must be less than 80 characters');
    refuses(act.submit({ case: 'freezeIbcClient', value: {} }), 'the devnet does not run the freezeIbcClient proposal');
  });

  it.each([
    ['no vote', 'failed', []],
    ["the validator's yes", 'passed', ['yes']],
    ["the validator's no", 'slashed', ['no']],
    ['abstention', 'failed', ['abstain']],
    ['a yes short of the quorum', 'failed', [undefined, 'yes', (STAKE * 39n) / 100n]],
    ['a yes that makes the quorum', 'passed', [undefined, 'yes', (STAKE * 41n) / 100n]],
    ['delegators who overrule the validator', 'slashed', ['yes', 'no', (STAKE * 81n) / 100n]],
    ['a majority of no that does not slash it, as on the real chain', 'passed', ['yes', 'no', (STAKE * 79n) / 100n]],
  ])('with %s is %s', (_, expected, [own, delegators, amount]) => {
    expect(testChain.land(act.submit()).compact.proposalStarted).toBe(true);
    if (own) testChain.land(act.validatorVote(FIRST, 0n, own));
    if (delegators) testChain.land(act.delegatorVote(0n, delegators, amount));
    testChain.runTo(40n);
    expect(verdict()).toBeUndefined();
    testChain.block();
    expect(verdict()).toBe(expected);
    testChain.land(act.claimDeposit(0n, expected));
    expect(metadataOf(assetIdOf(`proposal_0_${expected}`)).find(testChain.state)).toBeDefined();
  });

  it('for an emergency passes as soon as a third of the power votes for it', () => {
    testChain.land(act.submit({ case: 'emergency', value: {} }));
    testChain.land(act.validatorVote(FIRST, 0n, 'yes'));
    expect(verdict()).toBe('passed');
  });

  it('takes no vote or withdrawal before it exists, once it is withdrawn, or after it ends', () => {
    const refusesAll = reason =>
      [act.withdraw(0n), act.validatorVote(FIRST, 0n, 'yes'), act.delegatorVote(0n, 'yes', UM)].forEach(action =>
        refuses(action, reason),
      );
    refusesAll('proposal 0 does not exist');
    testChain.land(act.submit());
    testChain.land(act.withdraw(0n));
    refusesAll('proposal 0 has already been withdrawn');
    endVoting();
    refusesAll('voting on proposal 0 has already concluded');
  });

  it('gives its deposit back only after the voting period, for the right amount and outcome', () => {
    const withdrawn = {};
    refuses(act.claimDeposit(0n, 'failed'), 'proposal 0 does not exist');
    testChain.land(act.submit());
    refuses(act.claimDeposit(0n, 'failed'), 'proposal 0 is still voting');
    testChain.land(act.validatorVote(FIRST, 0n, 'yes'), act.withdraw(0n));
    refuses(act.claimDeposit(0n, 'failed', { withdrawn }), 'has been withdrawn but voting has not concluded');
    endVoting();
    refuses(act.claimDeposit(0n, 'failed', { withdrawn, deposit: UM }), 'does not match proposal deposit of 10000000');
    refuses(act.claimDeposit(0n, 'passed'), 'but deposit claim has outcome Passed');
    refuses(act.claimDeposit(0n, 'failed'), 'but deposit claim has outcome Failed { withdrawn: No }');
    testChain.land(act.claimDeposit(0n, 'failed', { withdrawn }));
  });
});

describe('a vote', () => {
  beforeEach(() => {
    testChain.write(state => spendOf(fieldBytes(7n)).write(state, { spendHeight: 10n }));
    testChain.write(state => spendOf(fieldBytes(8n)).write(state, { spendHeight: 11n }));
    testChain.land(act.define(SECOND), act.submit());
  });

  it('of a validator needs its place in the active set, its governance key, and no earlier vote', () => {
    refuses(act.validatorVote(SECOND, 0n, 'yes'), 'was not active at the start of proposal 0');
    const governanceKey = { gk: identityKeyFromBech32m(SECOND).ik };
    refuses(act.validatorVote(FIRST, 0n, 'yes', { governanceKey }), `does not match validator ${FIRST}`);
    refuses(act.validatorVote(FIRST, 0n, 'unspecified'), 'unspecified vote state');
    testChain.land(act.validatorVote(FIRST, 0n, 'yes'));
    refuses(act.validatorVote(FIRST, 0n, 'no'), 'has already voted on proposal 0');
  });

  it.each([
    ['another start position', { startPosition: 0n }, 'was not started at claimed start position'],
    ['a note spent before the proposal', { note: 7n }, 'was already spent at block height 10 before proposal started'],
    ['an unknown asset', { value: valueOf(UM, 'cube') }, 'does not correspond to a known denom'],
    ['staking tokens', { value: valueOf(UM) }, 'base denom upenumbra is not a delegation token'],
    ['an inactive validator', { value: valueOf(UM, `udelegation_${SECOND}`) }, 'was not active at the start'],
    ['another rate', { unbondedAmount: toAmount(UM) }, 'using the exchange rate at the start of proposal 0'],
  ])('of a delegator is refused with %s', (_, fields, reason) =>
    refuses(act.delegatorVote(0n, 'yes', UM, fields), reason),
  );

  it('of a note spent since the start counts, once', () => {
    const vote = act.delegatorVote(0n, 'no', UM, { note: 8n });
    testChain.land(vote, act.validatorVote(FIRST, 0n, 'yes'));
    refuses(vote, 'was already used for voting on proposal 0 at height 12');
    testChain.runTo(14n);
    const no = fromAmount(vote.value.body.unbondedAmount);
    expect(currentTally(testChain.state, 0n)).toMatchObject({ no, yes: totalPower(testChain.state, 0n) - no });
  });
});

describe('a parameter change', () => {
  const parameter = ([component, key, value]) => ({ component, key, value });
  const change = (changes, preconditions = []) => ({
    case: 'parameterChange',
    value: { changes: changes.map(parameter), preconditions: preconditions.map(parameter) },
  });
  const DEARER = ['feeParams', 'fixedGasPrices', '{"executionPrice": "200000000"}'];

  it('sets the gas prices from the block after it passes, which announces them', () => {
    const { compact } = pass(change([DEARER]));
    expect(compact).toMatchObject({
      height: 42n,
      appParametersUpdated: true,
      gasPrices: { executionPrice: 200_000_000n },
    });
    expect(compact.altGasPrices).toHaveLength(1);
    refuses(act.delegate(FIRST, UM), 'fee must be greater than or equal to the transaction base price');
    expect(testChain.block().compact.gasPrices).toBeUndefined();
  });

  it('does nothing if its precondition has ceased to hold', () => {
    const hops = value => ['dexParams', 'maxHops', value];
    testChain.land(act.submit(change([hops('3')])));
    testChain.land(act.submit(change([hops('2')], [hops('4')])));
    testChain.land(act.validatorVote(FIRST, 0n, 'yes'), act.validatorVote(FIRST, 1n, 'yes'));
    endVoting(1n);
    expect(testChain.block().compact).toMatchObject({ appParametersUpdated: true, altGasPrices: [] });
    expect([verdict(1n), PARAMETERS.dexParams.read(testChain.state).maxHops]).toEqual(['passed', 3]);
  });

  it.each([
    [change([['feeParameters', 'x', '1']]), 'component feeParameters not found'],
    [change([['__proto__', 'x', '1']]), 'component __proto__ not found'],
    [change([['chainId', 'x', '1']]), 'expected component chainId to be an object'],
    [change([['dexParams', 'maxHops', 'three']]), 'could not decode new value as JSON value'],
    [change([['dexParams', 'maxHops', '"three"']]), 'error parsing changed app parameters'],
    [change([], [['dexParams', 'maxHops', '5']]), 'key maxHops in component dexParams has value 4 but expected 5'],
    [change([], [['dexParams', 'hops', '4']]), 'key hops not found in component dexParams'],
    [change([['stakeParams', 'unbondingDelay', '"10"']]), 'unbonding must take at least two epochs'],
    [change([['sctParams', 'epochDuration', '"4"']]), "epoch duration can't be changed"],
    [change([['governanceParams', 'proposalValidQuorum', '"1/2"']]), "proposal valid quorum can't be changed"],
    [change([['shieldedPoolParams', 'fmdMetaParams', '{}']]), 'fmdGracePeriodBlocks must be at least 1'],
  ])('is refused in case %#', (payload, reason) => refuses(act.submit(payload), reason));
});

describe('the community pool', () => {
  const FEE = 1000n;
  const balance = () => fromAmount(poolBalanceOf(STAKING).read(testChain.state));
  const spend = amount => ({ case: 'communityPoolSpend', value: { value: valueOf(amount) } });
  const output = amount => ({
    case: 'communityPoolOutput',
    value: { value: valueOf(amount), address: { altBech32m: TEST_ACCOUNTS[0].address } },
  });
  function proposal(...actions) {
    const transactionParameters = { chainId: DEVNET_CHAIN_ID, fee: { amount: toAmount(FEE) } };
    const value = new TransactionPlan({
      actions: actions.map(action => ({ action })),
      transactionParameters,
    }).toBinary();
    return {
      case: 'communityPoolSpend',
      value: { transactionPlan: new Any({ typeUrl: `/${TransactionPlan.typeName}`, value }) },
    };
  }

  it('takes deposits and commissions', () => {
    const before = balance();
    testChain.land({ case: 'communityPoolDeposit', value: { value: valueOf(UM) } });
    expect(balance()).toBe(before + UM);
    testChain.runTo(14n);
    expect(balance()).toBeGreaterThan(before + UM);
  });

  it('pays a grant in the block after its proposal passes', () => {
    const before = balance();
    const { compact, payments } = pass(proposal(spend(UM + FEE), output(UM)));
    expect(payments).toHaveLength(1);
    expect(compact.statePayloads.map(({ source }) => source.source.case)).toEqual(['communityPoolOutput']);
    expect(balance()).toBeLessThan(before);
  });

  it('pays nothing of a grant that it cannot afford', () => {
    const { compact, payments } = pass(proposal(output(2n * balance()), spend(2n * balance() + FEE)));
    expect([verdict(), payments, compact.statePayloads]).toEqual(['passed', [], []]);
  });

  it('refuses a plan that does not balance or needs a proof, and any plan while spends are off', () => {
    refuses(act.submit(proposal(spend(UM), output(UM))), 'failed stateless checks: binding signature failed');
    refuses(act.submit(proposal({ case: 'output', value: {} })), 'would require proving');
    refuses(
      act.submit(proposal({ case: 'positionClose', value: {} })),
      'does not run the positionClose action in a proposal',
    );
    testChain.write(state => PARAMETERS.communityPoolParams.write(state, {}));
    refuses(act.submit(proposal(spend(FEE))), 'Community Pool spend proposals are not enabled');
  });
});
