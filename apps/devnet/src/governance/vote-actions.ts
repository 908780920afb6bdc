import { decode, identity as noValue } from '@gloam/crypto-wasm';
import { fromAmount, unbondedAmount } from '@gloam/protocol';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mGovernanceId } from '@penumbra-zone/bech32m/penumbragovern';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import {
  type DelegatorVote,
  EventDelegatorVote,
  EventValidatorVote,
  type ValidatorVote,
  type Vote,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { STAKING_DENOM } from '../core/denoms.ts';
import { type Asset, assetMessage, assetText } from '../core/assets.ts';
import { validatorSlots } from '../stake/slots.ts';
import { identityOf } from '../stake/validators.ts';
import { HEIGHT, metadataOf, PARAMETERS, spendOf } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { commitToDenoms, readValue } from '../core/balance.ts';
import type { ActionHandler } from '../core/handler.ts';
import { proofHolds } from '../core/proof.ts';
import { fieldElement, present, PROOF_BYTES, SIGNATURE_BYTES, sized, withinBytes } from '../core/fields.ts';
import { ensure } from '../core/rejection.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from '../core/signatures.ts';
import { checkVotable, finishProposal } from './outcomes.ts';
import { proposalSlots } from './slots.ts';
import { currentTally, passesAsEmergency, tallyOf, totalPower } from './tally.ts';

function readVote(vote: Vote | undefined, missing: string): Vote {
  ensure(vote, missing);
  ensure(vote.vote !== Vote_Vote.UNSPECIFIED, 'unspecified vote state');
  ensure(vote.vote in Vote_Vote, `invalid vote state, error: unknown enumeration value ${vote.vote}`);
  return vote;
}

const notActive = (identity: string, id: bigint): string =>
  `validator ${identity} was not active at the start of proposal ${id}`;

export function validatorVoteHandler(action: ValidatorVote): ActionHandler {
  const body = present(action.body, 'missing validator vote body');
  const vote = readVote(body.vote, 'missing vote in `ValidatorVote`');
  const identity = identityOf(body.identityKey, 'missing validator identity in `ValidatorVote`');
  const governanceKey = present(body.governanceKey, 'missing validator governance key in `ValidatorVote`');
  const key = present(decode(governanceKey.gk), 'Malformed verification key encoding.');
  // The real node gives this same message when the reason is missing.
  const reason = present(body.reason, 'missing validator governance key in `ValidatorVote`');
  withinBytes(reason.reason, 1024, 'validator vote reason is too long');
  const signature = sized(
    present(action.authSig, 'missing validator auth sig').inner,
    SIGNATURE_BYTES,
    'malformed auth sig',
  );
  const id = body.proposal;
  const slots = proposalSlots(id);

  return {
    balanceCommitment: noValue,

    checkStateless() {
      ensure(
        verifySignature(SPEND_AUTH_GENERATOR, key, body.toBinary(), signature),
        'validator vote signature failed to verify: Invalid signature.',
      );
    },

    checkStateful(state) {
      checkVotable(state, id);
      ensure(slots.powers.at(identity).find(state), notActive(identity, id));
      ensure(!slots.votes.at(identity).find(state), `validator ${identity} has already voted on proposal ${id}`);
      ensure(
        governanceKey.equals(validatorSlots(identity).definition.read(state).governanceKey),
        `governance key ${bech32mGovernanceId(governanceKey)} does not match validator ${identity}`,
      );
    },

    execute(state) {
      slots.votes.at(identity).write(state, vote);
      slots.reasons.at(identity).write(state, reason);
      if (
        slots.data.read(state).payload.case === 'emergency' &&
        passesAsEmergency(currentTally(state, id), totalPower(state, id), PARAMETERS.governanceParams.read(state))
      ) {
        finishProposal(state, id, { case: 'passed', value: {} });
      }
      const votingPower = slots.powers.at(identity).read(state).lo;
      state.pending.events.push(new EventValidatorVote({ vote: action, votingPower }));
    },
  };
}

function validatorOfDelegationToken(state: StateRead, asset: Asset): string {
  const { base } = present(
    metadataOf(assetMessage(asset).inner).find(state),
    `asset ID ${assetText(asset)} does not correspond to a known denom`,
  );
  return present(/^udelegation_(penumbravalid1\w+)$/.exec(base)?.[1], `base denom ${base} is not a delegation token`);
}

function checkNoteCanVote(state: StateRead, id: bigint, nullifier: Uint8Array): void {
  const slots = proposalSlots(id);
  const start = slots.start.read(state);
  const spentAt = spendOf(nullifier).find(state)?.spendHeight;
  ensure(
    spentAt === undefined || spentAt >= start,
    `nullifier ${bytesToHex(nullifier)} was already spent at block height ${spentAt} before proposal started at block height ${start}`,
  );
  const votedAt = slots.votedAt(nullifier).find(state);
  ensure(
    votedAt === undefined,
    `nullifier ${bytesToHex(nullifier)} was already used for voting on proposal ${id} at height ${votedAt}`,
  );
}

/** The proof shows a note of delegation tokens from before the proposal. The vote does not spend it. */
export function delegatorVoteHandler(action: DelegatorVote): ActionHandler {
  const body = present(action.body, 'missing body in `DelegatorVote`');
  const vote = readVote(body.vote, 'missing vote in `DelegatorVote`');
  const { asset, amount } = readValue(present(body.value, 'missing value in `DelegatorVote`'));
  const power = fromAmount(present(body.unbondedAmount, 'missing unbonded amount in `DelegatorVote`'));
  const nullifier = fieldElement(
    present(body.nullifier, 'missing nullifier in `DelegatorVote`').inner,
    'invalid nullifier in `DelegatorVote`',
  );
  const key = present(decode(present(body.rk, 'missing rk in `DelegatorVote`').inner), 'invalid rk in `DelegatorVote`');
  const signature = sized(
    present(action.authSig, 'missing auth sig in `DelegatorVote`').inner,
    SIGNATURE_BYTES,
    'malformed auth sig',
  );
  sized(present(action.proof, 'missing delegator vote proof').inner, PROOF_BYTES, 'delegator vote proof malformed');
  // The chain keeps 48 bits of a position.
  body.startPosition = BigInt.asUintN(48, body.startPosition);
  const id = body.proposal;
  const slots = proposalSlots(id);

  return {
    balanceCommitment: commitToDenoms({ [`uvoted_on_${id}`]: power }),

    async checkStateless({ effectHash, anchor }, checkProof = proofHolds) {
      ensure(
        verifySignature(SPEND_AUTH_GENERATOR, key, effectHash, signature),
        'delegator vote auth signature failed to verify: Invalid signature.',
      );
      ensure(
        await checkProof({ case: 'delegatorVote', value: action }, anchor),
        'a delegator vote proof did not verify: delegator vote proof did not verify',
      );
    },

    checkStateful(state) {
      checkVotable(state, id);
      ensure(
        body.startPosition === slots.startPosition.read(state),
        `proposal ${id} was not started at claimed start position of ${body.startPosition}`,
      );
      checkNoteCanVote(state, id, nullifier);
      const identity = validatorOfDelegationToken(state, asset);
      const rate = present(slots.rates.at(identity).find(state), notActive(identity, id));
      ensure(
        power === unbondedAmount(rate, amount),
        `unbonded amount ${power}${STAKING_DENOM} does not correspond to ${amount} staked delegation tokens for validator ${identity} using the exchange rate at the start of proposal ${id}`,
      );
    },

    execute(state) {
      const identity = validatorOfDelegationToken(state, asset);
      slots.votedAt(nullifier).write(state, HEIGHT.read(state));
      slots.untallied.at(`${identity}/${bytesToHex(nullifier)}`).write(state, tallyOf(vote, BigInt.asUintN(64, power)));
      const validatorIdentityKey = identityKeyFromBech32m(identity);
      state.pending.events.push(new EventDelegatorVote({ vote: action, validatorIdentityKey }));
    },
  };
}
