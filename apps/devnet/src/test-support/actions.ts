// Staking and governance actions that fit a test chain's state. Their proofs and signatures are zeros, so they are for the
// stateful checks alone.
import { assetIdOf, basepoint, encode, fieldBytes, multiplyVariableTime } from '@gloam/crypto-wasm';
import { delegationAmount, penaltyOf, toAmount, unbondedAmount } from '@gloam/protocol';
import { bech32mIdentityKey, identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { ZKUndelegateClaimProof } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { TEST_VALIDATOR } from '../accounts.ts';
import { NEXT_PROPOSAL_ID, proposalSlots } from '../governance/slots.ts';
import { validatorSlots } from '../stake/slots.ts';
import { currentEpoch } from '../state/slots.ts';
import { zeros } from './test-chain.ts';

export const UM = 1_000_000n;
export const FIRST = TEST_VALIDATOR.identityKey;
/** The identity of a validator that the genesis does not have. */
export const newcomer = number => bech32mIdentityKey({ ik: encode(multiplyVariableTime(basepoint, BigInt(number))) });

export const valueOf = (amount, denom = 'upenumbra') => ({
  amount: toAmount(amount),
  assetId: { inner: assetIdOf(denom) },
});

/** Builders of actions. The last argument of each overrides fields of the action, or of its body. */
export function actionsFor({ state }) {
  const keyOf = identityKeyFromBech32m;
  const rateOf = identity => validatorSlots(identity).rate.read(state);
  const voteOf = name => ({ vote: Vote_Vote[name.toUpperCase()] });
  return {
    define(identity, fields) {
      const { ik } = keyOf(identity);
      const previous = validatorSlots(identity).definition.find(state);
      const validator = previous
        ? { ...previous, sequenceNumber: previous.sequenceNumber + 1, ...fields }
        : { identityKey: { ik }, governanceKey: { gk: ik }, consensusKey: ik, enabled: true, ...fields };
      return { case: 'validatorDefinition', value: { validator, authSig: new Uint8Array(64) } };
    },
    delegate: (identity, amount, fields) => ({
      case: 'delegate',
      value: {
        validatorIdentity: keyOf(identity),
        epochIndex: currentEpoch(state).index,
        unbondedAmount: toAmount(amount),
        delegationAmount: toAmount(delegationAmount(rateOf(identity), amount)),
        ...fields,
      },
    }),
    undelegate: (identity, amount, fields) => ({
      case: 'undelegate',
      value: {
        validatorIdentity: keyOf(identity),
        fromEpoch: currentEpoch(state),
        unbondedAmount: toAmount(unbondedAmount(rateOf(identity), amount)),
        delegationAmount: toAmount(amount),
        ...fields,
      },
    }),
    claim: (identity, unbondingStartHeight, penalty = 0n) => ({
      case: 'undelegateClaim',
      value: {
        body: {
          validatorIdentity: keyOf(identity),
          unbondingStartHeight,
          penalty: penaltyOf(penalty),
          balanceCommitment: zeros(32),
        },
        proof: new ZKUndelegateClaimProof(zeros(192)).toBinary(),
      },
    }),
    submit: (payload = { case: 'signaling', value: {} }, { deposit = 10n * UM, ...fields } = {}) => ({
      case: 'proposalSubmit',
      value: { proposal: { id: NEXT_PROPOSAL_ID.read(state), payload, ...fields }, depositAmount: toAmount(deposit) },
    }),
    withdraw: proposal => ({ case: 'proposalWithdraw', value: { proposal, reason: 'Too early' } }),
    claimDeposit: (proposal, verdict, { withdrawn, deposit = 10n * UM } = {}) => ({
      case: 'proposalDepositClaim',
      value: {
        proposal,
        depositAmount: toAmount(deposit),
        outcome: { outcome: { case: verdict, value: { withdrawn } } },
      },
    }),
    validatorVote(identity, proposal, vote, fields) {
      const identityKey = keyOf(identity);
      const body = {
        proposal,
        vote: voteOf(vote),
        identityKey,
        governanceKey: { gk: identityKey.ik },
        reason: {},
        ...fields,
      };
      return { case: 'validatorVote', value: { body, authSig: zeros(64) } };
    },
    /** Votes with `amount` of the first validator's delegation tokens. `note` is a number that sets the nullifier. */
    delegatorVote(proposal, vote, amount, { note = 1n, ...fields } = {}) {
      const slots = proposalSlots(proposal);
      const body = {
        proposal,
        startPosition: slots.startPosition.find(state),
        vote: voteOf(vote),
        value: valueOf(amount, `udelegation_${FIRST}`),
        unbondedAmount: toAmount(unbondedAmount(slots.rates.at(FIRST).find(state) ?? rateOf(FIRST), amount)),
        nullifier: { inner: fieldBytes(note) },
        rk: zeros(32),
        ...fields,
      };
      return { case: 'delegatorVote', value: { body, authSig: zeros(64), proof: zeros(192) } };
    },
  };
}
