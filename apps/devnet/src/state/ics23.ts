// Proofs of what the state holds under a key, in the ICS-23 form that the real node serves.
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { CommitmentProof, ExistenceProof, HashOp } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import { goesRight, hashKey, INTERNAL_DOMAIN, type Jmt, type Leaf, LEAF_DOMAIN, pathTo, rootOf } from './jmt.ts';

function proveLeaf(tree: Jmt, { key, keyHash, value }: Leaf): ExistenceProof {
  const steps = pathTo(tree, key).siblings.map((sibling, depth) =>
    goesRight(keyHash, depth)
      ? { hash: HashOp.SHA256, prefix: concatBytes(INTERNAL_DOMAIN, rootOf(sibling)) }
      : { hash: HashOp.SHA256, prefix: INTERNAL_DOMAIN, suffix: rootOf(sibling) },
  );
  return new ExistenceProof({
    key: utf8ToBytes(key),
    value,
    leaf: { hash: HashOp.SHA256, prehashKey: HashOp.SHA256, prehashValue: HashOp.SHA256, prefix: LEAF_DOMAIN },
    path: steps.reverse(),
  });
}

function outermost(tree: Jmt, side: 'left' | 'right'): Leaf | undefined {
  return tree?.kind === 'internal' ? outermost(tree[side] ?? tree.left ?? tree.right, side) : tree;
}

/** Proves the key's value. If it has none, proves its absence with its two neighbours in key-hash order. */
export function proveKey(tree: Jmt, key: string): CommitmentProof {
  const { leaf, siblings } = pathTo(tree, key);
  if (leaf?.key === key) return new CommitmentProof({ proof: { case: 'exist', value: proveLeaf(tree, leaf) } });

  const keyHash = hashKey(key);
  const subtreesBefore = siblings.filter((sibling, depth) => sibling && goesRight(keyHash, depth));
  const subtreesAfter = siblings.filter((sibling, depth) => sibling && !goesRight(keyHash, depth));
  if (leaf) {
    if (Buffer.compare(leaf.keyHash, keyHash) < 0) subtreesBefore.push(leaf);
    else subtreesAfter.push(leaf);
  }
  const predecessor = outermost(subtreesBefore.at(-1), 'right');
  const successor = outermost(subtreesAfter.at(-1), 'left');
  const left = predecessor && proveLeaf(tree, predecessor);
  const right = successor && proveLeaf(tree, successor);
  return new CommitmentProof({ proof: { case: 'nonexist', value: { key: utf8ToBytes(key), left, right } } });
}
