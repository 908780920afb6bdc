/**
 * The path from a leaf to the root of the chain's state, which is a Jellyfish Merkle tree over SHA-256, in ICS-23 form.
 * The rules are those of the `jmt` crate's `ics23_spec`, and also bind the path to the key's hash, as the tree does.
 */
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { type ExistenceProof, HashOp, LengthOp } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import { GloamError } from '../errors.ts';

const LEAF_DOMAIN = utf8ToBytes('JMT::LeafNode');
const INNER_DOMAIN = utf8ToBytes('JMT::IntrnalNode');
const HASH_SIZE = 32;
const MAX_DEPTH = 64;

export function ensure(condition: boolean, reason: string): asserts condition {
  if (!condition) throw new GloamError('data_loss', `The state proof is false: ${reason}.`);
}

/** Whether the path to a key turns right below this depth. The root is at depth 0. */
export const goesRight = (keyHash: Uint8Array, depth: number): boolean =>
  ((keyHash[depth >> 3]! >> (7 - (depth & 7))) & 1) === 1;

/** The root that a leaf's path leads to, and the hash beside the path at each depth, top first. */
export function followPath({ key, value, leaf, path }: ExistenceProof): { root: Uint8Array; siblings: Uint8Array[] } {
  ensure(
    leaf !== undefined &&
      [leaf.hash, leaf.prehashKey, leaf.prehashValue].every(hash => hash === HashOp.SHA256) &&
      leaf.length === LengthOp.NO_PREFIX &&
      equalBytes(leaf.prefix, LEAF_DOMAIN),
    "its leaf is not of the chain's kind",
  );
  ensure(path.length <= MAX_DEPTH, 'its path is too long');

  const keyHash = sha256(key);
  const siblings: Uint8Array[] = [];
  let root = sha256(concatBytes(LEAF_DOMAIN, keyHash, sha256(value)));
  for (const [step, { hash, prefix, suffix }] of path.entries()) {
    const isRightChild = goesRight(keyHash, path.length - 1 - step);
    ensure(
      hash === HashOp.SHA256 &&
        equalBytes(prefix.subarray(0, INNER_DOMAIN.length), INNER_DOMAIN) &&
        prefix.length === INNER_DOMAIN.length + (isRightChild ? HASH_SIZE : 0) &&
        suffix.length === (isRightChild ? 0 : HASH_SIZE),
      "its path is not the key's",
    );
    siblings.unshift(isRightChild ? prefix.subarray(INNER_DOMAIN.length) : suffix);
    root = sha256(concatBytes(prefix, root, suffix));
  }
  return { root, siblings };
}
