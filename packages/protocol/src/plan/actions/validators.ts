// A validator's definitions and votes arrive already signed with its keys. The transaction only pays their fee.
import { bech32mGovernanceId } from '@penumbra-zone/bech32m/penumbragovern';
import type { ValidatorVote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type {
  FundingStream,
  ValidatorDefinition,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { base64 } from '@scure/base';
import { formatAddress, parseAddress } from '../../address.ts';
import { checkLength, ownIndex, required, readBytes, refuse } from '../read.ts';
import type { PlanContext } from '../state.ts';
import { findOpenProposal } from './proposals.ts';
import type { Rules } from './rules.ts';
import { findValidator, showIdentity } from './staking.ts';
import { showVote } from './votes.ts';
import { quoted, showBasisPoints } from './words.ts';

const SIGNATURE_BYTES = 64;
const MAX_STREAMS = 8;

function showStream({ recipient }: FundingStream, { key }: PlanContext): string {
  const share = showBasisPoints(required(recipient.value, 'recipient of a funding stream').rateBps);
  if (recipient.case !== 'toAddress') return `${share} to the community pool`;
  const address = parseAddress(recipient.value.address);
  const index = ownIndex(key, address);
  return `${share} to ${index ? `your account ${index.account}` : formatAddress(address)}`;
}

export const validatorDefinition: Rules<ValidatorDefinition> = {
  flows: () => [],
  explain({ validator, authSig }, context) {
    const { name, website, description, fundingStreams, ...rest } = required(validator, "validator's definition");
    readBytes(authSig, SIGNATURE_BYTES, "validator's signature");
    checkLength(name, 140, "validator's name");
    checkLength(website, 70, "validator's website");
    checkLength(description, 280, "validator's description");
    const total = fundingStreams.reduce((sum, { recipient }) => sum + (recipient.value?.rateBps ?? 0), 0);
    if (fundingStreams.length > MAX_STREAMS || total > 10_000) {
      throw refuse(`A validator has at most ${MAX_STREAMS} funding streams, which take at most 100% together.`);
    }
    const commission = fundingStreams.map(stream => showStream(stream, context)).join(' and ') || 'none';
    const consensusKey = base64.encode(readBytes(rest.consensusKey, 32, "validator's consensus key"));
    const governanceKey = bech32mGovernanceId({
      gk: readBytes(rest.governanceKey?.gk, 32, "validator's governance key"),
    });
    return (
      `Publish definition ${rest.sequenceNumber} of validator ${quoted(name)} (${showIdentity(rest.identityKey)}): ` +
      `${rest.enabled ? 'enabled' : 'disabled'}, website ${quoted(website)}, description ${quoted(description)}, ` +
      `commission ${commission}, consensus key ${consensusKey}, governance key ${governanceKey}.`
    );
  },
  reveals: () => "The validator's whole definition",
};

export const validatorVote: Rules<ValidatorVote> = {
  flows: () => [],
  uses: ({ body }) => `the vote of ${showIdentity(body?.identityKey)} on proposal ${body?.proposal ?? 0n}`,
  async explain({ body, authSig }, context) {
    const { proposal, vote, identityKey, governanceKey, reason } = required(body, "validator's vote");
    const choice = showVote(vote);
    const why = reason?.reason ?? '';
    readBytes(authSig?.inner, SIGNATURE_BYTES, "validator's signature");
    checkLength(why, 1024, 'reason');
    const [validator, { label }] = await Promise.all([
      findValidator(identityKey, context),
      findOpenProposal(proposal, context),
    ]);
    if (!validator.info.validator?.governanceKey?.equals(governanceKey)) {
      throw refuse(`The vote is not by the governance key of ${validator.label}.`);
    }
    return `Vote ${choice} on ${label}, as ${validator.label}${why && `, giving the reason ${quoted(why)}`}.`;
  },
  reveals: () => "The validator's vote and its reason",
};
