// CometBFT's blocks, as a chain with a single validator makes them. Its key is public, so a signature here proves
// nothing; it is there so that a client which checks commits can be tested.
import { BinaryWriter, Timestamp, WireType } from '@bufbuild/protobuf';
import { ed25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { Block } from '@penumbra-zone/protobuf/tendermint/types/block_pb';
import { HashedParams } from '@penumbra-zone/protobuf/tendermint/types/params_pb';
import { BlockID, BlockIDFlag, Commit, Header, SignedMsgType } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { SimpleValidator, Validator } from '@penumbra-zone/protobuf/tendermint/types/validator_pb';
import { dataHash, headerHash, merkleRoot } from './header.ts';

export const BLOCK_PROTOCOL = 11n;
export const MAX_BLOCK_BYTES = 1024 * 1024;
const PART_BYTES = 65_536;

const SECRET_KEY = sha256(utf8ToBytes('gloam devnet consensus key'));
export const CONSENSUS_KEY: Uint8Array = ed25519.getPublicKey(SECRET_KEY);

export const SIGNER = new Validator({
  address: sha256(CONSENSUS_KEY).slice(0, 20),
  pubKey: { sum: { case: 'ed25519', value: CONSENSUS_KEY } },
  votingPower: 1n,
});

const VALIDATORS_HASH = merkleRoot([new SimpleValidator(SIGNER).toBinary()]);
const CONSENSUS_HASH = sha256(
  new HashedParams({ blockMaxBytes: BigInt(MAX_BLOCK_BYTES), blockMaxGas: -1n }).toBinary(),
);

export interface SealedBlock {
  id: BlockID;
  /** Its app hash is the root of the state *before* the block. */
  header: Header;
  block: Block;
}

/** What a validator signs for a block in round 0: a `CanonicalVote`, with its length before it. */
export function voteBytes(chainId: string, height: bigint, id: BlockID, time: Timestamp): Uint8Array {
  const vote = new BinaryWriter();
  vote.tag(1, WireType.Varint).int32(SignedMsgType.PRECOMMIT);
  vote.tag(2, WireType.Bit64).sfixed64(height);
  vote.tag(4, WireType.LengthDelimited).bytes(id.toBinary());
  vote.tag(5, WireType.LengthDelimited).bytes(time.toBinary());
  vote.tag(6, WireType.LengthDelimited).string(chainId);
  return new BinaryWriter().bytes(vote.finish()).finish();
}

function commitTo({ id, header }: SealedBlock, timestamp: Timestamp): Commit {
  const signature = ed25519.sign(voteBytes(header.chainId, header.height, id, timestamp), SECRET_KEY);
  return new Commit({
    height: header.height,
    blockId: id,
    signatures: [
      { blockIdFlag: BlockIDFlag.BLOCK_ID_FLAG_COMMIT, validatorAddress: SIGNER.address, timestamp, signature },
    ],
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

export function sealBlock(
  previous: SealedBlock | undefined,
  { chainId, appHash, txs, now }: { chainId: string; appHash: Uint8Array; txs: Uint8Array[]; now: Date },
): SealedBlock {
  // Block times rise, even when the clock does not.
  const time = Timestamp.fromDate(
    new Date(Math.max(now.getTime(), (previous?.header.time?.toDate().getTime() ?? 0) + 1)),
  );
  const lastCommit = previous && commitTo(previous, time);
  const header = new Header({
    version: { block: BLOCK_PROTOCOL },
    chainId,
    height: (previous?.header.height ?? 0n) + 1n,
    time,
    lastBlockId: previous?.id,
    lastCommitHash: commitHash(lastCommit),
    dataHash: dataHash(txs),
    validatorsHash: VALIDATORS_HASH,
    nextValidatorsHash: VALIDATORS_HASH,
    consensusHash: CONSENSUS_HASH,
    appHash,
    // The result of a transaction that succeeded has no field set.
    lastResultsHash: merkleRoot(previous?.block.data?.txs.map(() => new Uint8Array()) ?? []),
    evidenceHash: merkleRoot([]),
    proposerAddress: SIGNER.address,
  });
  const block = new Block({ header, data: { txs }, evidence: {}, lastCommit });
  return { id: blockIdOf(header, block), header, block };
}
