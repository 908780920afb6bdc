// CometBFT's hashes of a block's header and transactions (its specification's "Data Structures" and "Encoding").
import { BytesValue, Int64Value, type Message, StringValue } from '@bufbuild/protobuf';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { BlockID, type Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';

/** The Merkle tree of RFC 6962. */
export function merkleRoot(items: readonly Uint8Array[]): Uint8Array {
  const [first] = items;
  if (items.length < 2) return sha256(first ? concatBytes(Uint8Array.of(0), first) : new Uint8Array());
  const half = 2 ** (Math.ceil(Math.log2(items.length)) - 1);
  return sha256(concatBytes(Uint8Array.of(1), merkleRoot(items.slice(0, half)), merkleRoot(items.slice(half))));
}

export const dataHash = (transactions: readonly Uint8Array[]): Uint8Array =>
  merkleRoot(transactions.map(bytes => sha256(bytes)));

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
