// Where governance's state lives, under the real application's keys.
import { Empty, type Message, type MessageType } from '@bufbuild/protobuf';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  Proposal,
  Proposal_ParameterChange,
  ProposalState,
  Tally,
  ValidatorVoteReason,
  Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { RateData } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { integer, message, type MessageSlot, type Slot } from '../state/slots.ts';
import { namesUnder, type StateRead } from '../state/store.ts';

export const NEXT_PROPOSAL_ID = integer('governance/next_proposal_id');

/** A group of slots whose keys share a prefix. */
export interface Table<T extends Message<T>> {
  at(name: string): MessageSlot<T>;
  entries(state: StateRead): [name: string, value: T][];
}

function table<T extends Message<T>>(prefix: string, type: MessageType<T>): Table<T> {
  const at = (name: string): MessageSlot<T> => message(prefix + name, type);
  return { at, entries: state => namesUnder(state, prefix).map(name => [name, at(name).read(state)]) };
}

const sortable = (id: bigint): string => id.toString().padStart(20, '0');
const UNFINISHED = 'governance/unfinished_proposals/';
const paymentsAt = (height: bigint): string => `governance/deliver_community_pool_transactions/${height}/`;

export const unfinishedProposals = (state: StateRead): bigint[] => namesUnder(state, UNFINISHED).map(BigInt);

/** The proposals whose community pool transactions run at the start of the block at `height`. */
export const paymentsDue = (state: StateRead, height: bigint): bigint[] =>
  namesUnder(state, paymentsAt(height)).map(BigInt);

export const parameterChangeAt = (height: bigint): MessageSlot<Proposal_ParameterChange> =>
  message(`governance/param_changes/${height}/`, Proposal_ParameterChange);

export interface ProposalSlots {
  data: MessageSlot<Proposal>;
  state: MessageSlot<ProposalState>;
  unfinished: MessageSlot<Empty>;
  deposit: MessageSlot<Amount>;
  start: Slot<bigint>;
  startPosition: Slot<bigint>;
  end: Slot<bigint>;
  payment: MessageSlot<Transaction>;
  paymentDue(height: bigint): Slot<bigint>;
  /** The height at which a note voted. */
  votedAt(nullifier: Uint8Array): Slot<bigint>;
  /**
   * The next five tables are keyed by validator. `rates` and `powers` are a snapshot of the active set when the
   * proposal started.
   */
  rates: Table<RateData>;
  powers: Table<Amount>;
  votes: Table<Vote>;
  reasons: Table<ValidatorVoteReason>;
  tallied: Table<Tally>;
  /** Delegators' votes, by `<validator>/<nullifier>`. */
  untallied: Table<Tally>;
}

export function proposalSlots(proposal: bigint): ProposalSlots {
  const id = sortable(proposal);
  const own = `governance/proposal/${id}`;
  return {
    data: message(`${own}/data`, Proposal),
    state: message(`${own}/state`, ProposalState),
    unfinished: message(UNFINISHED + id, Empty),
    deposit: message(`${own}/deposit_amount`, Amount),
    start: integer(`${own}/voting_start`),
    startPosition: integer(`${own}/voting_start_position`),
    end: integer(`${own}/voting_end`),
    payment: message(`${own}/community_pool_transaction`, Transaction),
    paymentDue: height => integer(paymentsAt(height) + id),
    votedAt: nullifier => integer(`${own}/voted_nullifiers/${bytesToHex(nullifier)}`),
    rates: table(`${own}/rate_data_at_start/`, RateData),
    powers: table(`${own}/voting_power_at_start/`, Amount),
    votes: table(`governance/validator_vote/${id}/`, Vote),
    reasons: table(`governance/validator_vote_reason/${id}/`, ValidatorVoteReason),
    tallied: table(`governance/tallied_delegator_votes/${id}/`, Tally),
    untallied: table(`governance/untallied_delegator_vote/${id}/`, Tally),
  };
}
