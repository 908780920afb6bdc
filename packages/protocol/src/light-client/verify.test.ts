import { Timestamp } from '@bufbuild/protobuf';
import { StakeService, TendermintProxyService } from '@penumbra-zone/protobuf';
import { Commit, Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, lightClientVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { validatorSetOf } from './validators.ts';
import { signersOf, timeOf, verifyHeader } from './verify.ts';

const hex = text => new Uint8Array(Buffer.from(text ?? '', 'hex'));
const base64 = text => new Uint8Array(Buffer.from(text ?? '', 'base64'));
const blockIdOf = id => {
  const parts = id?.part_set_header ?? id?.parts;
  return id ? { hash: hex(id.hash), partSetHeader: { total: parts.total, hash: hex(parts.hash) } } : undefined;
};
const votersOf = ({ validators }) =>
  (validators ?? []).map(({ pub_key, voting_power }) => ({ key: base64(pub_key.value), power: BigInt(voting_power) }));

function headerOf({ version, chain_id, height, time, last_block_id, ...hashes }) {
  const camel = name => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return new Header({
    ...Object.fromEntries(Object.entries(hashes).map(([name, value]) => [camel(name), hex(value)])),
    version: { block: BigInt(version.block), app: BigInt(version.app) },
    chainId: chain_id,
    height: BigInt(height),
    time: Timestamp.fromJson(time),
    lastBlockId: blockIdOf(last_block_id),
  });
}

const blockOf = ({ signed_header: { header, commit }, validator_set }) => ({
  header: headerOf(header),
  voters: votersOf(validator_set),
  commit: new Commit({
    height: BigInt(commit.height),
    round: commit.round,
    blockId: blockIdOf(commit.block_id),
    signatures: (commit.signatures ?? []).map(vote => ({
      blockIdFlag: vote.block_id_flag,
      validatorAddress: hex(vote.validator_address),
      timestamp: vote.timestamp ? Timestamp.fromJson(vote.timestamp) : undefined,
      signature: base64(vote.signature),
    })),
  }),
});

function trustedOf({ signed_header, next_validator_set }) {
  const header = headerOf(signed_header.header);
  return { ...header, time: timeOf(header), voters: votersOf(next_validator_set) };
}

const VERDICTS = { valid: 'SUCCESS', unlinked: 'NOT_ENOUGH_TRUST', expired: 'INVALID', invalid: 'INVALID' };

describe.skipIf(!haveVectors)('the light client', () => {
  const cases = haveVectors ? Object.entries(lightClientVectors()) : [];

  it.each(cases)("gives Informal Systems' verdicts on %s", (_, { initial, input }) => {
    let trusted = trustedOf(initial);
    const verdicts = input.map(({ block, now }) => {
      const limits = {
        now: Date.parse(now),
        trustingPeriodMs: Number(initial.trusting_period) / 1e6,
        clockDriftMs: 1000,
      };
      const verdict = verifyHeader(trusted, blockOf(block), limits);
      if (verdict === 'valid') trusted = trustedOf(block);
      return VERDICTS[verdict];
    });
    expect(verdicts).toEqual(input.map(({ verdict }) => verdict));
  });

  it.each([
    ['another app hash', ({ header }) => (header.appHash = Uint8Array.of(1))],
    ['another chain', ({ header }) => (header.chainId += '2')],
    ['another round', ({ commit }) => commit.round++],
    ['more power for one signer', ({ voters }) => voters[0].power++],
    ["one validator's vote in every place", ({ commit }) => commit.signatures.fill(commit.signatures[0])],
    ['votes for no block', ({ commit }) => commit.signatures.forEach(vote => (vote.blockIdFlag = 3))],
    ['malformed signatures', ({ commit }) => commit.signatures.forEach(vote => (vote.signature = Uint8Array.of(1)))],
  ])('finds no signers for a good block with %s', (_, change) => {
    const block = blockOf(Object.fromEntries(cases).MC50_2_faulty_TestSuccess.input[0].block);
    expect(signersOf(block).size).toBeGreaterThan(3);
    change(block);
    expect(signersOf(block)).toBeUndefined();
  });

  it("finds the signer of the recorded chain's last headers among the validators that its node lists", () => {
    const replies = (service, name) =>
      recordedReplies(service, service.methods[name].name).map(bytes => service.methods[name].O.fromBinary(bytes));
    const voters = validatorSetOf(
      replies(StakeService, 'validatorInfo')
        .slice(0, 1)
        .map(reply => reply.validatorInfo),
    );
    const blocks = replies(TendermintProxyService, 'getBlockByHeight').map(({ block }) => block);
    const [{ lastCommit: commit }] = blocks.sort((a, b) => Number(b.header.height - a.header.height));
    const { header } = blocks.find(({ header }) => header.height === commit.height);
    expect(signersOf({ header, commit, voters }).size).toBe(1);
  });
});
