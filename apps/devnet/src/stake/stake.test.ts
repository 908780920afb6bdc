import { assetIdOf } from '@gloam/crypto-wasm';
import { fromAmount, toAmount } from '@gloam/protocol';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import {
  BondingState_BondingStateEnum as Bonding,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { beforeEach, describe, expect, it } from 'vitest';
import { CONSENSUS_KEY } from '../chain/consensus.ts';
import { defaultGenesis } from '../genesis.ts';
import { metadataOf } from '../state/slots.ts';
import { actionsFor, FIRST, newcomer, UM } from '../test-support/actions.ts';
import { createTestChain } from '../test-support/test-chain.ts';
import { validatorSlots } from './slots.ts';
import { activeValidators, consensusSet, stateOf } from './validators.ts';

const [SECOND, THIRD] = [2, 3].map(newcomer);
const unknown = { validatorIdentity: identityKeyFromBech32m(newcomer(9)) };
const DOWNTIME_PENALTY = 1_000_000n;

let testChain, act;

/** Epochs of 10 blocks, 21 blocks of unbonding, two active validators, and jail after 15 missed blocks. */
beforeEach(() => {
  const genesis = defaultGenesis({ epochDuration: 10 });
  Object.assign(genesis.stakeContent.stakeParams, { missedBlocksMaximum: '15', activeValidatorLimit: '2' });
  testChain = createTestChain(genesis);
  act = actionsFor(testChain);
  testChain.runTo(21n);
});

const poolOf = identity => fromAmount(validatorSlots(identity).pool.read(testChain.state));
const refuses = (action, reason) => expect(() => testChain.tryOut(action)).toThrow(reason);

/** It is active from height 30, and so is jailed at 44. */
function activateSecond() {
  testChain.land(act.define(SECOND));
  testChain.land(act.delegate(SECOND, 100n * UM));
  testChain.runTo(30n);
}

describe('a delegation', () => {
  it('joins the pool when the epoch ends, as an undelegation leaves it', () => {
    const before = poolOf(FIRST);
    const delegation = act.delegate(FIRST, 100n * UM);
    testChain.land(delegation);
    testChain.land(act.undelegate(FIRST, 30n * UM));
    testChain.runTo(28n);
    expect(poolOf(FIRST)).toBe(before);
    testChain.runTo(29n);
    expect(poolOf(FIRST)).toBe(before + fromAmount(delegation.value.delegationAmount) - 30n * UM);
  });

  it('is refused for another epoch, an unknown validator or another rate', () => {
    refuses(act.delegate(FIRST, UM, { epochIndex: 1n }), 'prepared for epoch 1 but the current epoch is 2');
    refuses(act.delegate(FIRST, UM, unknown), 'unknown validator identity');
    refuses(act.delegate(FIRST, UM, { delegationAmount: toAmount(UM) }), 'but description produces 1000000');
  });

  it('that the mempool took in the last block of an epoch is left out of the next', () => {
    testChain.runTo(29n);
    expect(() => testChain.land(act.delegate(FIRST, UM))).toThrow('left the transaction out');
  });

  it('must bring the minimum stake to an empty pool', () => {
    testChain.land(act.define(SECOND));
    refuses(act.delegate(SECOND, UM - 1n), 'must be at least 1000000');
    testChain.land(act.delegate(SECOND, UM));
  });

  it('is refused for a disabled or a jailed validator', () => {
    activateSecond();
    testChain.land(act.define(THIRD, { enabled: false }));
    refuses(act.delegate(THIRD, UM), 'is disabled');
    testChain.runTo(45n);
    refuses(act.delegate(SECOND, UM), 'is in state Jailed');
  });
});

describe('an undelegation', () => {
  it('is refused for another epoch, an unknown validator or another rate', () => {
    refuses(act.undelegate(FIRST, UM, { fromEpoch: { index: 1n, startHeight: 10n } }), 'prepared for epoch 1');
    refuses(act.undelegate(FIRST, UM, { fromEpoch: { index: 2n, startHeight: 0n } }), 'prepared for epoch 2');
    refuses(act.undelegate(FIRST, UM, unknown), 'unknown validator identity');
    refuses(act.undelegate(FIRST, UM, { unbondedAmount: toAmount(UM) }), 'does not match expected amount');
  });

  it('names its token after the start of the epoch, and is claimed the delay after that', () => {
    testChain.land(act.undelegate(FIRST, UM));
    expect(metadataOf(assetIdOf(`uunbonding_start_at_20_${FIRST}`)).read(testChain.state).display).toBe(
      `unbonding_start_at_20_${FIRST}`,
    );
    testChain.runTo(40n);
    refuses(act.claim(FIRST, 20n), 'cannot claim unbonding tokens before height 41 (currently at 40, wait 1 blocks)');
    testChain.runTo(41n);
    testChain.land(act.claim(FIRST, 20n));
  });

  it('cannot be claimed from the future, or from an unknown validator', () => {
    refuses(act.claim(FIRST, 30n), 'must be less than or equal to the current height');
    refuses(act.claim(newcomer(9), 0n), 'bonding state not tracked');
  });

  it('is claimed less the penalty of a validator that was jailed meanwhile', () => {
    activateSecond();
    testChain.runTo(51n);
    refuses(act.claim(SECOND, 30n), 'penalty (kept_rate: 1) does not match expected penalty (kept_rate: 0.99)');
    testChain.land(act.claim(SECOND, 30n, DOWNTIME_PENALTY));
  });

  it('from a pool that is not bonded is claimed at once', () => {
    testChain.land(act.define(SECOND));
    testChain.land(act.claim(SECOND, 20n));
  });

  it('of more than a pool counts, as the faucet allows, does not stop the chain', () => {
    testChain.land(act.undelegate(FIRST, poolOf(FIRST) + 1n));
    testChain.runTo(50n);
    expect(poolOf(FIRST)).toBe(0n);
    expect(stateOf(testChain.state, FIRST)).toBe(State.DEFINED);
  });
});

describe('a validator', () => {
  it('is defined, then active while it is among the largest', () => {
    testChain.land(act.define(SECOND), act.define(THIRD));
    expect(stateOf(testChain.state, SECOND)).toBe(State.DEFINED);
    testChain.land(act.delegate(SECOND, 5n * UM), act.delegate(THIRD, 4n * UM));
    testChain.runTo(30n);
    expect(activeValidators(testChain.state).sort()).toEqual([FIRST, SECOND].sort());
    testChain.land(act.delegate(THIRD, 2n * UM));
    testChain.runTo(40n);
    expect(activeValidators(testChain.state).sort()).toEqual([FIRST, THIRD].sort());
    expect(stateOf(testChain.state, SECOND)).toBe(State.INACTIVE);
    expect(validatorSlots(SECOND).bonding.read(testChain.state)).toMatchObject({
      state: Bonding.UNBONDING,
      unbondsAtHeight: 51n,
    });
  });

  it('needs a greater sequence number and a consensus key of its own', () => {
    refuses(act.define(FIRST, { sequenceNumber: 0 }), 'definition sequence number must increase');
    refuses(act.define(SECOND, { consensusKey: CONSENSUS_KEY }), `is already in use by validator ${FIRST}`);
  });

  it('that misses blocks is jailed, which ends the epoch, until it is defined again', () => {
    activateSecond();
    expect(testChain.runTo(45n).flatMap(({ compact, endsEpoch }) => (endsEpoch ? [compact.height] : []))).toEqual([
      39n,
      44n,
    ]);
    expect(consensusSet(testChain.state)).toEqual([FIRST]);
    testChain.land(act.define(SECOND));
    expect(stateOf(testChain.state, SECOND)).toBe(State.INACTIVE);
  });

  it('that disables itself ends the epoch, and must wait another to come back', () => {
    activateSecond();
    expect(testChain.land(act.define(SECOND, { enabled: false })).endsEpoch).toBe(true);
    testChain.runTo(40n);
    refuses(act.define(SECOND, { enabled: true }), 'disabled too recently');
    testChain.runTo(41n);
    testChain.land(act.define(SECOND, { enabled: true }));
    expect(stateOf(testChain.state, SECOND)).toBe(State.INACTIVE);
  });

  const toPool = rateBps => ({ recipient: { case: 'toCommunityPool', value: { rateBps } } });
  it.each([
    [{ name: 'é'.repeat(71) }, 'name must be less than 140 bytes'],
    [{ website: 'w'.repeat(71) }, 'website field must be less than 70 bytes'],
    [{ description: 'd'.repeat(281) }, 'description must be less than 280 bytes'],
    [{ consensusKey: new Uint8Array(31) }, 'invalid ed25519 consensus pubkey'],
    [{ governanceKey: undefined }, 'missing governance key'],
    [{ fundingStreams: Array(9).fill(toPool(1)) }, 'at most 8 funding streams'],
    [{ fundingStreams: [toPool(5000), toPool(5001)] }, 'sum of funding rates exceeds 100%'],
    [
      { fundingStreams: [{ recipient: { case: 'toAddress', value: { address: 'penumbra1' } } }] },
      'invalid funding stream address',
    ],
  ])('is malformed in case %#', (fields, reason) => refuses(act.define(SECOND, fields), reason));
});
