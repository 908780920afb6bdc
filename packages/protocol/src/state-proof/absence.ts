/**
 * ICS-23 proves a key absent with the paths of its two neighbours, in the order of key hashes. In this tree, the bits
 * of a key's hash determine its path. So the key is absent exactly if that path ends at another key's leaf or at an
 * empty subtree, and the path of one of the neighbours shows which.
 */
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import type { CommitmentProof, ExistenceProof } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import { ensure, followPath, goesRight } from './path.ts';

/** The placeholder hash of an empty subtree. Nobody can find a node that hashes to it. */
const EMPTY = utf8ToBytes('SPARSE_MERKLE_PLACEHOLDER_HASH__');

/** The root that the neighbour's path leads to, if that path leaves no place for the key. */
function rootIfExcluded(neighbour: ExistenceProof, key: Uint8Array): Uint8Array | undefined {
  const { root, siblings } = followPath(neighbour);
  const keyHash = sha256(key);
  const neighbourHash = sha256(neighbour.key);
  const turnedInto = siblings.find((_, depth) => goesRight(keyHash, depth) !== goesRight(neighbourHash, depth));
  const isExcluded = turnedInto ? equalBytes(turnedInto, EMPTY) : !equalBytes(neighbour.key, key);
  return isExcluded ? root : undefined;
}

/** The root of the tree that, by this proof, does not hold `key`. Throws if the proof does not show that. */
export function rootWithout({ proof }: CommitmentProof, key: Uint8Array): Uint8Array {
  ensure(proof.case === 'nonexist', 'it does not show that the key is absent');
  const { left, right } = proof.value;
  const root = (left && rootIfExcluded(left, key)) ?? (right && rootIfExcluded(right, key));
  ensure(root !== undefined, 'its neighbours leave room for the key');
  return root;
}
