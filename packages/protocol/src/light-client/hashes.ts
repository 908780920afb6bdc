// What CometBFT hashes and signs (its specification's "Data Structures" and "Encoding").
import {
  BinaryWriter,
  BytesValue,
  Int64Value,
  type Message,
  StringValue,
  Timestamp,
  WireType,
} from '@bufbuild/protobuf';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { BlockID, type Commit, type Header, SignedMsgType } from '@penumbra-zone/protobuf/tendermint/types/types_pb';

/** The Merkle tree of RFC 6962. */
export function merkleRoot(items: readonly Uint8Array[]): Uint8Array {
  const [first] = items;
  if (items.length < 2) return sha256(first ? concatBytes(Uint8Array.of(0), first) : new Uint8Array());
  const half = 2 ** (Math.ceil(Math.log2(items.length)) - 1);
  return sha256(concatBytes(Uint8Array.of(1), merkleRoot(items.slice(0, half)), merkleRoot(items.slice(half))));
}

export const dataHash = (transactions: readonly Uint8Array[]): Uint8Array =>
  merkleRoot(transactions.map(bytes => sha256(bytes)));

/** What a validator signs for a block: a `CanonicalVote`, with its length before it. */
export function voteBytes(
  chainId: string,
  { height, round, blockId = new BlockID() }: Pick<Commit, 'height' | 'round' | 'blockId'>,
  time = new Timestamp(),
): Uint8Array {
  const vote = new BinaryWriter();
  vote.tag(1, WireType.Varint).int32(SignedMsgType.PRECOMMIT);
  vote.tag(2, WireType.Bit64).sfixed64(height);
  if (round) vote.tag(3, WireType.Bit64).sfixed64(round);
  vote.tag(4, WireType.LengthDelimited).bytes(blockId.toBinary());
  vote.tag(5, WireType.LengthDelimited).bytes(time.toBinary());
  vote.tag(6, WireType.LengthDelimited).string(chainId);
  return new BinaryWriter().bytes(vote.finish()).finish();
}

export function headerHash(header: Header): Uint8Array {
  const fields: (Message | undefined)[] = [
    header.version,
    new StringValue({ value: header.chainId }),
    new Int64Value({ value: header.height }),
    header.time,
    new BlockID({ hash: header.lastBlockId?.hash, partSetHeader: header.lastBlockId?.partSetHeader ?? {} }),
    ...[
      header.lastCommitHash,
      header.dataHash,
      header.validatorsHash,
      header.nextValidatorsHash,
      header.consensusHash,
      header.appHash,
      header.lastResultsHash,
      header.evidenceHash,
      header.proposerAddress,
    ].map(value => new BytesValue({ value })),
  ];
  return merkleRoot(fields.map(field => field?.toBinary() ?? new Uint8Array()));
}
