// A Jellyfish Merkle tree with the same hashes as the `jmt` crate under SHA-256. The crate stores sixteen children per
// node, but it hashes them as a binary tree over the bits of each key's hash, in which a subtree with one leaf
// collapses to that leaf. This file implements that binary tree. It is immutable: `put` returns a new tree that shares
// the unchanged nodes.
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';

export const LEAF_DOMAIN = utf8ToBytes('JMT::LeafNode');
/** The misspelling is the crate's. */
export const INTERNAL_DOMAIN = utf8ToBytes('JMT::IntrnalNode');
export const EMPTY_ROOT = utf8ToBytes('SPARSE_MERKLE_PLACEHOLDER_HASH__');

export interface Leaf {
  kind: 'leaf';
  hash: Uint8Array;
  key: string;
  keyHash: Uint8Array;
  value: Uint8Array;
}

interface Internal {
  kind: 'internal';
  hash: Uint8Array;
  left: Jmt;
  right: Jmt;
}

/** `undefined` is the empty tree. */
export type Jmt = Leaf | Internal | undefined;

export const hashKey = (key: string): Uint8Array => sha256(utf8ToBytes(key));

export const hashLeaf = (keyHash: Uint8Array, valueHash: Uint8Array): Uint8Array =>
  sha256(concatBytes(LEAF_DOMAIN, keyHash, valueHash));

export const hashInternal = (left: Uint8Array, right: Uint8Array): Uint8Array =>
  sha256(concatBytes(INTERNAL_DOMAIN, left, right));

export const rootOf = (tree: Jmt): Uint8Array => tree?.hash ?? EMPTY_ROOT;

/** Whether the path to a key turns right below this depth. */
export const goesRight = (keyHash: Uint8Array, depth: number): boolean =>
  ((keyHash[depth >> 3]! >> (7 - (depth & 7))) & 1) === 1;

function join(left: Jmt, right: Jmt): Jmt {
  if (!left && !right) return undefined;
  if (!right && left?.kind === 'leaf') return left;
  if (!left && right?.kind === 'leaf') return right;
  return { kind: 'internal', hash: hashInternal(rootOf(left), rootOf(right)), left, right };
}

function childrenOf(node: Leaf | Internal, depth: number): [Jmt, Jmt] {
  if (node.kind === 'internal') return [node.left, node.right];
  return goesRight(node.keyHash, depth) ? [undefined, node] : [node, undefined];
}

/** The tree with `key` set to `value`, or without it if `value` is undefined. */
export function put(tree: Jmt, key: string, value: Uint8Array | undefined): Jmt {
  const keyHash = hashKey(key);
  const leaf: Jmt = value && { kind: 'leaf', hash: hashLeaf(keyHash, sha256(value)), key, keyHash, value };
  const descend = (node: Jmt, depth: number): Jmt => {
    if (!node || (node.kind === 'leaf' && node.key === key)) return leaf;
    const [left, right] = childrenOf(node, depth);
    return goesRight(keyHash, depth) ? join(left, descend(right, depth + 1)) : join(descend(left, depth + 1), right);
  };
  return descend(tree, 0);
}

/** Where the path to a key ends (at its leaf, another key's or nothing), and the siblings on the way, top first. */
export function pathTo(tree: Jmt, key: string): { leaf: Leaf | undefined; siblings: Jmt[] } {
  const keyHash = hashKey(key);
  const siblings: Jmt[] = [];
  let node = tree;
  while (node?.kind === 'internal') {
    const right = goesRight(keyHash, siblings.length);
    siblings.push(right ? node.left : node.right);
    node = right ? node.right : node.left;
  }
  return { leaf: node, siblings };
}
