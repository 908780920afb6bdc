import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { StakeService, TendermintProxyService } from '@penumbra-zone/protobuf';
import { GetValidatorInfoResponse } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { GetBlockByHeightResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { blockIdOf, commitHash, CONSENSUS_KEY, sealBlock } from './consensus.ts';
import { dataHash, voteBytes } from '@gloam/protocol';

function isSignedByOneOf(keys, { header, lastCommit }) {
  const { signature, timestamp, validatorAddress } = lastCommit.signatures[0];
  const key = keys.find(key => equalBytes(validatorAddress, sha256(key).slice(0, 20)));
  return ed25519.verify(signature, voteBytes(header.chainId, lastCommit, timestamp), key);
}

describe("CometBFT's block format", () => {
  it.skipIf(!haveVectors)('gives the recorded blocks their ids and hashes, and their commits a valid signature', () => {
    const keys = recordedReplies(StakeService, 'GetValidatorInfo').map(
      bytes => GetValidatorInfoResponse.fromBinary(bytes).validatorInfo.validator.consensusKey,
    );
    const replies = recordedReplies(TendermintProxyService, 'GetBlockByHeight')
      .map(bytes => GetBlockByHeightResponse.fromBinary(bytes))
      // The node's reply leaves out the timestamp of an absent vote, so it does not hold the bytes that were hashed.
      .filter(({ block }) => block.lastCommit.signatures.every(({ timestamp }) => timestamp));
    expect(replies.length).toBeGreaterThan(50);
    for (const { blockId, block } of replies) {
      expect(blockIdOf(block.header, block).toJson()).toEqual(blockId.toJson());
      expect(dataHash(block.data.txs)).toEqual(block.header.dataHash);
      expect(commitHash(block.lastCommit)).toEqual(block.header.lastCommitHash);
      expect(isSignedByOneOf(keys, block)).toBe(true);
    }
  });

  it('signs for the block before, and keeps time rising when the clock goes back', () => {
    const contents = {
      chainId: 'test',
      appHash: new Uint8Array(32),
      txs: [],
      nextVoters: [{ key: CONSENSUS_KEY, power: 1n }],
    };
    const first = sealBlock(undefined, { ...contents, now: new Date(5000) });
    const second = sealBlock(first, { ...contents, now: new Date(1000) });
    expect(second.block.lastCommit.blockId).toEqual(first.id);
    expect(isSignedByOneOf([CONSENSUS_KEY], second.block)).toBe(true);
    expect(second.header.time.toDate()).toEqual(new Date(5001));
  });
});
