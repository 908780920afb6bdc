// CometBFT's blocks, as a chain with a single signer makes them. Its key is public, so a signature here proves
// nothing; it is there so that a client which checks commits can be tested.
import { Timestamp } from '@bufbuild/protobuf';
import {
  addressOf,
  dataHash,
  headerHash,
  inOrder,
  merkleRoot,
  powerOf,
  validatorsHash,
  voteBytes,
  type ConsensusValidator,
} from '@gloam/protocol';
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { Block } from '@penumbra-zone/protobuf/tendermint/types/block_pb';
import { HashedParams } from '@penumbra-zone/protobuf/tendermint/types/params_pb';
import { BlockID, BlockIDFlag, Commit, Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { Validator } from '@penumbra-zone/protobuf/tendermint/types/validator_pb';

export const BLOCK_PROTOCOL = 11n;
export const MAX_BLOCK_BYTES = 1024 * 1024;
const PART_BYTES = 65_536;

export interface Signer {
  secret: Uint8Array;
  key: Uint8Array;
}

function signerOf(seed: string): Signer {
  const secret = sha256(utf8ToBytes(seed));
  return { secret, key: ed25519.getPublicKey(secret) };
}

export const HONEST = signerOf('gloam devnet consensus key');
/** Signs the false commits and the forged chain that lies.ts describes. */
export const FORGER = signerOf('gloam devnet forger');
export const CONSENSUS_KEY: Uint8Array = HONEST.key;

export const SIGNER = new Validator({
  address: addressOf(HONEST),
  pubKey: { sum: { case: 'ed25519', value: CONSENSUS_KEY } },
  votingPower: 1n,
});

const CONSENSUS_HASH = sha256(
  new HashedParams({ blockMaxBytes: BigInt(MAX_BLOCK_BYTES), blockMaxGas: -1n }).toBinary(),
);

export interface SealedBlock {
  id: BlockID;
  /** Its app hash is the root of the state *before* the block. */
  header: Header;
  block: Block;
  voters: ConsensusValidator[];
  nextVoters: ConsensusValidator[];
}

/**
 * The validator set for a header. A real chain would halt if its only signer had two thirds of the power or less. The
 * devnet continues with the signer as the whole set, which then differs from the validators that the node lists.
 */
export function votersFor({ key }: Signer, staked: ConsensusValidator[]): ConsensusValidator[] {
  const signerPower = powerOf(staked.filter(voter => equalBytes(voter.key, key)));
  const hasQuorum = 3n * signerPower > 2n * powerOf(staked);
  return hasQuorum ? inOrder(staked) : [{ key, power: 1n }];
}

export function commitTo(
  { id, header, voters }: Pick<SealedBlock, 'id' | 'header' | 'voters'>,
  timestamp: Timestamp,
  signer: Signer,
): Commit {
  const commit = new Commit({ height: header.height, blockId: id });
  const signature = ed25519.sign(voteBytes(header.chainId, commit, timestamp), signer.secret);
  const signed = {
    blockIdFlag: BlockIDFlag.BLOCK_ID_FLAG_COMMIT,
    validatorAddress: addressOf(signer),
    timestamp,
    signature,
  };
  const absent = { blockIdFlag: BlockIDFlag.BLOCK_ID_FLAG_ABSENT };
  return new Commit({
    ...commit,
    signatures: voters.map(({ key }) => (equalBytes(key, signer.key) ? signed : absent)),
  });
}

export const commitHash = (commit: Commit | undefined): Uint8Array =>
  merkleRoot(commit?.signatures.map(signature => signature.toBinary()) ?? []);

export function blockIdOf(header: Header, block: Block): BlockID {
  const bytes = block.toBinary();
  const total = Math.ceil(bytes.length / PART_BYTES);
  const parts = Array.from({ length: total }, (_, at) => bytes.subarray(at * PART_BYTES, (at + 1) * PART_BYTES));
  return new BlockID({ hash: headerHash(header), partSetHeader: { total, hash: merkleRoot(parts) } });
}

interface Contents {
  chainId: string;
  appHash: Uint8Array;
  txs: Uint8Array[];
  now: Date;
  /** The validators according to the state before this block. They sign from the next block on. */
  nextVoters: ConsensusValidator[];
}

export function sealBlock(
  previous: SealedBlock | undefined,
  { chainId, appHash, txs, now, nextVoters }: Contents,
  signer = HONEST,
): SealedBlock {
  const previousMs = previous?.header.time?.toDate().getTime() ?? 0;
  // Block times strictly increase, even when the clock does not.
  const time = Timestamp.fromDate(new Date(Math.max(now.getTime(), previousMs + 1)));
  const lastCommit = previous && commitTo(previous, time, signer);
  const voters = previous?.nextVoters ?? nextVoters;
  const header = new Header({
    version: { block: BLOCK_PROTOCOL },
    chainId,
    height: (previous?.header.height ?? 0n) + 1n,
    time,
    lastBlockId: previous?.id,
    lastCommitHash: commitHash(lastCommit),
    dataHash: dataHash(txs),
    validatorsHash: validatorsHash(voters),
    nextValidatorsHash: validatorsHash(nextVoters),
    consensusHash: CONSENSUS_HASH,
    appHash,
    // The result of a transaction that succeeded has no field set.
    lastResultsHash: merkleRoot(previous?.block.data?.txs.map(() => new Uint8Array()) ?? []),
    evidenceHash: merkleRoot([]),
    proposerAddress: addressOf(signer),
  });
  const block = new Block({ header, data: { txs }, evidence: {}, lastCommit });
  return { id: blockIdOf(header, block), header, block, voters, nextVoters };
}
