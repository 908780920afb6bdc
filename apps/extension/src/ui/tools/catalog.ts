// What pcli can do but no dapp can ask ViewService to plan. Each tool turns its typed fields into an order.
import type { Message, MessageType } from '@bufbuild/protobuf';
import { parseTypedAmount, STAKING_TOKEN, STAKING_TOKEN_ID, toAmount, wholeNumberIn } from '@gloam/protocol';
import type { Order } from '@gloam/wallet';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { typeRegistry } from '@penumbra-zone/protobuf';
import {
  Proposal,
  ValidatorVoteBody,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { Validator } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { custody } from '../services.ts';
import { actionOrder } from '../transact/orders.ts';

const VOTES: Record<string, Vote_Vote> = { Yes: Vote_Vote.YES, No: Vote_Vote.NO, Abstain: Vote_Vote.ABSTAIN };

interface ToolField {
  label: string;
  hint?: string;
  rows?: number;
  choices?: string[];
}

export interface Tool {
  title: string;
  purpose: string;
  fields: ToolField[];
  /** `typed` has a value for each field, in order. */
  order(typed: string[], account: number): Order | Promise<Order>;
}

function wholeNumber(typed: string, name: string): bigint {
  const digits = wholeNumberIn(typed);
  if (digits === undefined) throw new Error(`The ${name} is a whole number, such as 0.`);
  return BigInt(digits);
}

function fromJson<T extends Message<T>>(type: MessageType<T>, typed: string, name: string): T {
  try {
    return type.fromJsonString(typed.trim(), { typeRegistry });
  } catch (cause) {
    throw new Error(`The ${name} cannot be read: ${(cause as Error).message}`, { cause });
  }
}

function identityKeyOf(typed: string): { ik: Uint8Array } {
  try {
    return identityKeyFromBech32m(typed.replace(/\s/g, '').toLowerCase());
  } catch (cause) {
    throw new Error('That identity key has a typo, or does not start with "penumbravalid1".', { cause });
  }
}

const PROPOSAL = { label: 'Proposal number' };

/** The tools, by the last part of each one's route. */
export const TOOLS: Record<string, Tool> = {
  deposit: {
    title: 'Give to the community pool',
    purpose: 'The amount becomes public, and only a governance vote can spend it.',
    fields: [{ label: 'Amount in UM' }],
    order([amount = ''], account) {
      const value = { amount: toAmount(parseTypedAmount(amount, STAKING_TOKEN)), assetId: STAKING_TOKEN_ID };
      return actionOrder(account, { case: 'communityPoolDeposit', value: { value } });
    },
  },
  propose: {
    title: 'Submit a proposal',
    purpose: 'Takes a deposit, which you can claim back after the vote unless the proposal is slashed.',
    fields: [
      { label: 'Title' },
      { label: 'Description', rows: 4 },
      {
        label: 'Payload (optional)',
        rows: 3,
        hint: 'Protobuf JSON, such as {"parameterChange": {…}}. With none, it only signals.',
      },
    ],
    order([title = '', description = '', payload = ''], account) {
      const proposal = fromJson(Proposal, payload.trim() || '{"signaling": {}}', 'payload');
      if (title.trim() === '') throw new Error('A proposal needs a title.');
      Object.assign(proposal, { title: title.trim(), description: description.trim() });
      return actionOrder(account, { case: 'proposalSubmit', value: { proposal } });
    },
  },
  withdraw: {
    title: 'Withdraw a proposal',
    purpose: 'It can then no longer pass. Voting goes on, and can still slash the deposit.',
    fields: [PROPOSAL, { label: 'Reason' }],
    order: ([id = '', reason = ''], account) =>
      actionOrder(account, {
        case: 'proposalWithdraw',
        value: { proposal: wholeNumber(id, 'proposal number'), reason: reason.trim() },
      }),
  },
  claim: {
    title: "Claim a proposal's deposit",
    purpose: 'For a proposal of yours whose vote has ended.',
    fields: [PROPOSAL],
    order: ([id = ''], account) =>
      actionOrder(account, { case: 'proposalDepositClaim', value: { proposal: wholeNumber(id, 'proposal number') } }),
  },
  define: {
    title: 'Define your validator',
    purpose: "Publishes or updates the validator whose identity key is this wallet's.",
    fields: [{ label: 'Definition', rows: 8, hint: 'A Validator message in protobuf JSON.' }],
    async order([definition = ''], account) {
      const validator = fromJson(Validator, definition, 'definition');
      const { validatorDefinitionAuth } = await custody.authorizeValidatorDefinition({
        validatorDefinition: validator,
      });
      return actionOrder(account, {
        case: 'validatorDefinition',
        value: { validator, authSig: validatorDefinitionAuth?.inner },
      });
    },
  },
  vote: {
    title: 'Vote as your validator',
    purpose: "For a validator whose identity and governance keys are this wallet's.",
    fields: [
      { label: 'Identity key' },
      PROPOSAL,
      { label: 'Vote', choices: Object.keys(VOTES) },
      { label: 'Reason (optional)' },
    ],
    async order([identity = '', id = '', vote = '', reason = ''], account) {
      const identityKey = identityKeyOf(identity);
      const body = new ValidatorVoteBody({
        proposal: wholeNumber(id, 'proposal number'),
        vote: { vote: VOTES[vote] },
        identityKey,
        governanceKey: { gk: identityKey.ik },
        reason: { reason: reason.trim() },
      });
      const { validatorVoteAuth } = await custody.authorizeValidatorVote({ validatorVote: body });
      return actionOrder(account, { case: 'validatorVote', value: { body, authSig: validatorVoteAuth } });
    },
  },
};
