// Proof that a list of writes leads from one root to another, checked with no access to the tree. Each write carries
// the `jmt` crate's `SparseMerkleProof`, so a list of them is its `UpdateMerkleProof`.
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { EMPTY_ROOT, goesRight, hashInternal, hashKey, hashLeaf, type Jmt, pathTo, put, rootOf } from './jmt.ts';

interface ProofLeaf {
  kind: 'leaf';
  keyHash: Uint8Array;
  valueHash: Uint8Array;
}

/**
 * A sibling is given as the preimage of its hash, so the verifier knows its kind. After a deletion, a sibling leaf
 * moves up the tree, but a sibling internal node stays where it is.
 */
export type ProofNode = { kind: 'empty' } | ProofLeaf | { kind: 'internal'; left: Uint8Array; right: Uint8Array };

/** One write. Without a value it is a deletion. */
export interface Write {
  key: string;
  value: Uint8Array | undefined;
}

export interface Update extends Write {
  /** The path to the key just before this write: the leaf at its end, if any, and the siblings, bottom first. */
  proof: { leaf: ProofLeaf | undefined; siblings: ProofNode[] };
}

const EMPTY: ProofNode = { kind: 'empty' };
const KEY_BITS = 256;

function toProofNode(node: Jmt): ProofNode {
  if (node?.kind === 'leaf') return { kind: 'leaf', keyHash: node.keyHash, valueHash: sha256(node.value) };
  return node ? { kind: 'internal', left: rootOf(node.left), right: rootOf(node.right) } : EMPTY;
}

/** Applies writes in order, and proves each. */
export function proveUpdate(tree: Jmt, writes: readonly Write[]): { tree: Jmt; updates: Update[] } {
  const updates = writes.map(({ key, value }): Update => {
    const { leaf, siblings } = pathTo(tree, key);
    const end = toProofNode(leaf);
    tree = put(tree, key, value);
    return {
      key,
      value,
      proof: { leaf: end.kind === 'leaf' ? end : undefined, siblings: siblings.map(toProofNode).reverse() },
    };
  });
  return { tree, updates };
}

function hashOf(node: ProofNode): Uint8Array {
  if (node.kind === 'empty') return EMPTY_ROOT;
  const [first, second] = node.kind === 'leaf' ? [node.keyHash, node.valueHash] : [node.left, node.right];
  // The two hashes are concatenated, so without a length check the same bytes could be split in several ways.
  if (first.length !== 32 || second.length !== 32) throw new Error('A proof holds a hash that is not 32 bytes long.');
  return node.kind === 'leaf' ? hashLeaf(first, second) : hashInternal(first, second);
}

/** The root above `node`, which lies on the key's path below these siblings. */
const rootAbove = (node: ProofNode, keyHash: Uint8Array, siblings: readonly ProofNode[]): Uint8Array =>
  siblings.reduce(
    (hash, sibling, level) =>
      goesRight(keyHash, siblings.length - 1 - level)
        ? hashInternal(hashOf(sibling), hash)
        : hashInternal(hash, hashOf(sibling)),
    hashOf(node),
  );

function sharedBits(a: Uint8Array, b: Uint8Array): number {
  let bits = 0;
  while (bits < KEY_BITS && goesRight(a, bits) === goesRight(b, bits)) bits++;
  return bits;
}

function rootAfter(root: Uint8Array, { key, value, proof: { leaf, siblings } }: Update): Uint8Array {
  const keyHash = hashKey(key);
  const shared = leaf ? sharedBits(keyHash, leaf.keyHash) : KEY_BITS;
  if (shared < siblings.length || !equalBytes(rootAbove(leaf ?? EMPTY, keyHash, siblings), root)) {
    throw new Error(`The proof for ${JSON.stringify(key)} does not lead to the root before it.`);
  }
  const otherLeaf = shared < KEY_BITS ? leaf : undefined;

  if (value) {
    // Another key's leaf moves down with the new one, to the first bit at which the two differ.
    const below = otherLeaf ? [otherLeaf, ...Array<ProofNode>(shared - siblings.length).fill(EMPTY)] : [];
    return rootAbove({ kind: 'leaf', keyHash, valueHash: sha256(value) }, keyHash, [...below, ...siblings]);
  }
  if (!leaf || otherLeaf) return root;
  const [neighbour, ...above] = siblings;
  if (neighbour?.kind !== 'leaf') return rootAbove(EMPTY, keyHash, siblings);
  // The remaining leaf moves up to the first level at which it has a non-empty sibling.
  const firstNonEmpty = above.findIndex(sibling => sibling.kind !== 'empty');
  return rootAbove(neighbour, keyHash, firstNonEmpty < 0 ? [] : above.slice(firstNonEmpty));
}

/** Throws unless these inserts, updates and deletes, and nothing else, turn `oldRoot` into `newRoot`. */
export function verifyUpdate(oldRoot: Uint8Array, newRoot: Uint8Array, updates: readonly Update[]): void {
  if (!equalBytes(updates.reduce(rootAfter, oldRoot), newRoot)) {
    throw new Error('The updates do not lead to the new root.');
  }
}
