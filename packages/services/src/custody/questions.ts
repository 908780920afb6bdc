// CustodyService's requests other than transactions. Each is shown to the user as a list of facts to approve.
import type { Message, PartialMessage } from '@bufbuild/protobuf';
import {
  displayName,
  displayText,
  findUnknownField,
  formatAddress,
  formatAmount,
  GloamError,
  parseAddress,
  refuseSecrets,
} from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { bech32mGovernanceId } from '@penumbra-zone/bech32m/penumbragovern';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { FundingStream } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type * as custody from '@penumbra-zone/protobuf/penumbra/custody/v1/custody_pb';
import { base64 } from '@scure/base';
import { type Call, type Question, signingWallet } from '../host.ts';
import { required } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { addressOf } from '../view/addresses.ts';

const KEY_BYTES = 32;
/** Well above the longest that the chain accepts: a definition's texts total 490 bytes, and a vote's reason 1,024. */
const MAX_STATEMENT_BYTES = 8192;
const VOTES = new Map([
  [Vote_Vote.YES, 'Yes'],
  [Vote_Vote.NO, 'No'],
  [Vote_Vote.ABSTAIN, 'Abstain'],
]);

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/** Returns the wallet that the user was asked about. It cannot be another, since switching wallets ends the call. */
async function ask(call: Call, question: (wallet: OpenWallet) => Question): Promise<OpenWallet> {
  await confirm(call, question);
  return call.wallet();
}

async function confirm(
  { host, origin, signal, wallet }: Call,
  question: (wallet: OpenWallet) => Question,
  statement?: Uint8Array,
) {
  const answer = await host.confirm(origin, signal, async () => question(await wallet()), statement);
  if (!answer) throw new GloamError('permission_denied', 'The user denied the request.');
  return answer;
}

async function signStatement(
  call: Call,
  statement: Message,
  question: (wallet: OpenWallet) => Question,
): Promise<{ inner: Uint8Array<ArrayBuffer> }> {
  const bytes = statement.toBinary();
  if (bytes.length > MAX_STATEMENT_BYTES)
    throw refuse(`This is longer than the limit of ${MAX_STATEMENT_BYTES} bytes.`);
  refuseSecrets(statement);
  const unknown = findUnknownField(statement);
  if (unknown) throw new GloamError('unimplemented', `This has something that the wallet cannot read: ${unknown}.`);
  const { signature } = await confirm({ ...call, wallet: () => signingWallet(call) }, question, bytes);
  return { inner: signature! };
}

function keyBytes(bytes: Uint8Array | undefined, name: string): Uint8Array {
  if (bytes?.length !== KEY_BYTES) throw refuse(`The ${name} is missing or malformed.`);
  return bytes;
}

function requireOwn(wallet: OpenWallet, key: Uint8Array, name: string): void {
  if (equalBytes(key, wallet.viewingKey.ak)) return;
  throw refuse(`That ${name} is not this wallet's, which is ${bech32mIdentityKey({ ik: wallet.viewingKey.ak })}.`);
}

function describeStream({ recipient }: FundingStream): [string, string] {
  if (!recipient.case) throw refuse('A funding stream has no recipient.');
  const share = `Commission of ${formatAmount(BigInt(recipient.value.rateBps), 2)}%`;
  if (recipient.case === 'toCommunityPool') return [share, 'To the community pool'];
  // The chain verifies the signature over the canonical encoding of the address.
  const { address } = recipient.value;
  if (formatAddress(parseAddress(address)) !== address)
    throw refuse("Write a funding stream's address in its usual form.");
  return [share, `To ${address}`];
}

export async function authorizeValidatorDefinition(
  request: custody.AuthorizeValidatorDefinitionRequest,
  call: Call,
): Promise<PartialMessage<custody.AuthorizeValidatorDefinitionResponse>> {
  const validator = required(request.validatorDefinition, 'validator definition');
  const ik = keyBytes(validator.identityKey?.ik, 'identity key');
  const facts: Question['facts'] = [
    ['Name', displayName(validator.name)],
    ['Identity key', bech32mIdentityKey({ ik })],
    ['State', validator.enabled ? 'Enabled' : 'Disabled: it will leave the active set'],
    ...validator.fundingStreams.map(describeStream),
    ['Consensus key', base64.encode(keyBytes(validator.consensusKey, 'consensus key'))],
    ['Governance key', bech32mGovernanceId({ gk: keyBytes(validator.governanceKey?.gk, 'governance key') })],
    ['Website', displayName(validator.website)],
    ['Description', displayText(validator.description)],
    ['Sequence number', String(validator.sequenceNumber)],
  ];
  const validatorDefinitionAuth = await signStatement(call, validator, wallet => {
    requireOwn(wallet, ik, 'identity key');
    const warning = 'Anyone who has the signature can publish this, and so replace your validator’s definition.';
    return { title: 'wants to define your validator', warning, facts, approve: 'Sign' };
  });
  return { validatorDefinitionAuth };
}

export async function authorizeValidatorVote(
  request: custody.AuthorizeValidatorVoteRequest,
  call: Call,
): Promise<PartialMessage<custody.AuthorizeValidatorVoteResponse>> {
  const body = required(request.validatorVote, 'validator vote');
  const vote = VOTES.get(body.vote?.vote ?? Vote_Vote.UNSPECIFIED);
  if (!vote) throw refuse('A vote is yes, no or abstain.');
  const gk = keyBytes(body.governanceKey?.gk, 'governance key');
  const facts: Question['facts'] = [
    ['Vote', `${vote} on proposal ${body.proposal}`],
    ['Reason', displayText(required(body.reason, 'reason, not even an empty one').reason)],
    ['Validator', bech32mIdentityKey({ ik: keyBytes(body.identityKey?.ik, 'identity key') })],
  ];
  const validatorVoteAuth = await signStatement(call, body, wallet => {
    requireOwn(wallet, gk, 'governance key');
    const warning = 'This vote is public, counts for every delegator who does not vote, and cannot be changed.';
    return { title: 'wants your validator to vote', warning, facts, approve: 'Sign' };
  });
  return { validatorVoteAuth };
}

export async function exportFullViewingKey(
  _request: custody.ExportFullViewingKeyRequest,
  call: Call,
): Promise<PartialMessage<custody.ExportFullViewingKeyResponse>> {
  const { fullViewingKey } = await ask(call, () => ({
    title: 'wants your viewing key',
    warning:
      'Whoever has this key sees every balance, payment and memo of all your accounts, past and future. ' +
      'You can never take it back, not even by disconnecting the site.',
    facts: [['It cannot', 'Spend your funds']],
    approve: 'Give the key',
    needsPassword: true,
  }));
  return { fullViewingKey };
}

export async function confirmAddress(
  { addressIndex }: custody.ConfirmAddressRequest,
  call: Call,
): Promise<PartialMessage<custody.ConfirmAddressResponse>> {
  const wallet = await ask(call, wallet => ({
    title: 'asks you to check an address',
    facts: [[`Your account ${addressIndex?.account ?? 0}`, formatAddress(addressOf(wallet, addressIndex))]],
    approve: 'It matches',
  }));
  return { address: addressOf(wallet, addressIndex) };
}
