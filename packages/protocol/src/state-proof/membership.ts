/**
 * ICS-23 proofs that a key has a value in the chain's state, which is a Jellyfish Merkle tree over SHA-256.
 * The rules are those of the `jmt` crate's `ics23_spec`, and also bind the path to the key's hash, as the tree does.
 */
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { type CommitmentProof, HashOp, LengthOp } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import type { MerkleProof } from '@penumbra-zone/protobuf/ibc/core/commitment/v1/commitment_pb';
import { GloamError } from '../errors.ts';

const LEAF_DOMAIN = utf8ToBytes('JMT::LeafNode');
const INNER_DOMAIN = utf8ToBytes('JMT::IntrnalNode');
const HASH_SIZE = 32;
const MAX_DEPTH = 64;

/** Keys under these prefixes are in trees of their own, whose roots the main tree holds under the bare prefix. */
const SUBSTORES = ['ibc-data', 'cometbft-data'];

function insist(condition: boolean, reason: string): asserts condition {
  if (!condition) throw new GloamError('data_loss', `The state proof is false: ${reason}.`);
}

function rootOfTree({ proof }: CommitmentProof, key: Uint8Array, value: Uint8Array): Uint8Array {
  insist(proof.case === 'exist', 'it does not show that the key is present');
  const { leaf, path } = proof.value;
  insist(equalBytes(proof.value.key, key), 'it is for another key');
  insist(equalBytes(proof.value.value, value), 'it is for another value');
  insist(
    leaf !== undefined &&
      [leaf.hash, leaf.prehashKey, leaf.prehashValue].every(hash => hash === HashOp.SHA256) &&
      leaf.length === LengthOp.NO_PREFIX &&
      equalBytes(leaf.prefix, LEAF_DOMAIN),
    "its leaf is not of the chain's kind",
  );
  insist(path.length <= MAX_DEPTH, 'its path is too long');

  const keyHash = sha256(key);
  return path.reduce<Uint8Array>(
    (child, { hash, prefix, suffix }, step) => {
      const depth = path.length - 1 - step;
      const isRightChild = (keyHash[depth >> 3]! >> (7 - (depth & 7))) & 1;
      const [before, after] = isRightChild ? [HASH_SIZE, 0] : [0, HASH_SIZE];
      insist(
        hash === HashOp.SHA256 &&
          equalBytes(prefix.subarray(0, INNER_DOMAIN.length), INNER_DOMAIN) &&
          prefix.length === INNER_DOMAIN.length + before &&
          suffix.length === after,
        "its path is not the key's",
      );
      return sha256(concatBytes(prefix, child, suffix));
    },
    sha256(concatBytes(LEAF_DOMAIN, keyHash, sha256(value))),
  );
}

/**
 * The app hash of the state in which, by this proof, `key` has `value`. It proves nothing until it is compared with a
 * header's: the state after block N is in the header of block N + 1. Throws if the proof is for anything else.
 */
export function appHashOfProof({ proofs }: MerkleProof, key: string, value: Uint8Array): Uint8Array {
  const substore = SUBSTORES.find(prefix => key.startsWith(`${prefix}/`));
  const keys = substore ? [key.slice(substore.length + 1), substore] : [key];
  insist(proofs.length === keys.length, 'it has the wrong number of parts');
  return keys.reduce((held, part, at) => rootOfTree(proofs[at]!, utf8ToBytes(part), held), value);
}
