import { EMPTY_ROOT, hashKey, proveKey, proveUpdate, rootOf, verifyUpdate } from '@gloam/devnet';
import { equalBytes } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { askCrate } from './test-support/ask-crate.ts';

const HISTORIES = 6;

const leafJson = ({ keyHash, valueHash }) => ({ key_hash: [...keyHash], value_hash: [...valueHash] });

function nodeJson(node) {
  if (node.kind === 'empty') return 'Null';
  if (node.kind === 'leaf') return { Leaf: leafJson(node) };
  return { Internal: { left_child: [...node.left], right_child: [...node.right] } };
}

/** The crate's serde form of an `UpdateMerkleProof`. */
const proofJson = updates =>
  updates.map(({ proof: { leaf, siblings } }) => ({
    leaf: leaf ? leafJson(leaf) : null,
    siblings: siblings.map(nodeJson),
    phantom_hasher: null,
  }));

/** With few keys, most writes update or delete and the tree empties often. With many, it grows deep. */
function historyOver(keyCount) {
  const key = fc.nat(keyCount - 1).map(number => `key/${number}/é`);
  const value = fc.option(fc.uint8Array({ maxLength: 40 }), { nil: undefined, freq: 3 });
  const batch = fc.record({
    writes: fc.array(fc.record({ key, value }), { minLength: 1, maxLength: Math.min(keyCount, 40), size: 'max' }),
    probes: fc.array(key, { minLength: 4, maxLength: 4 }),
  });
  return fc.noBias(fc.array(batch, { minLength: 25, maxLength: 25 }));
}

/** Each batch, with what our tree and the crate made of it. */
function play(batches) {
  let tree;
  const ours = batches.map(({ writes, probes }) => {
    const oldRoot = rootOf(tree);
    const proved = proveUpdate(tree, writes);
    tree = proved.tree;
    // The crate has no proof of absence from an empty tree.
    return { writes, probes: tree ? [...probes, writes[0].key] : [], oldRoot, ...proved };
  });
  const theirs = askCrate(
    'jmt-commit',
    ours.map(({ writes, probes }) => ({ writes, probes })),
  );
  return ours.map((step, index) => ({ ...step, newRoot: rootOf(step.tree), crate: theirs[index] }));
}

const accepts = ({ oldRoot, newRoot, updates }) => {
  try {
    verifyUpdate(oldRoot, newRoot, updates);
    return true;
  } catch {
    return false;
  }
};

const crateAccepts = claims =>
  askCrate(
    'jmt-verify',
    claims.map(({ oldRoot, newRoot, updates }) => ({
      oldRoot,
      newRoot,
      writes: updates.map(({ key, value }) => ({ key, value })),
      updateProof: proofJson(updates),
    })),
  );

/** For a delete of an absent key the crate gives this, and checks nothing. Ours proves that the key was absent. */
const NO_PROOF = { leaf: null, siblings: [], phantom_hasher: null };
const deletesNothing = ({ key, value, proof: { leaf } }) => !value && !(leaf && equalBytes(leaf.keyHash, hashKey(key)));
const withoutIdleDeletes = step => ({ ...step, updates: step.updates.filter(update => !deletesNothing(update)) });

const flipped = hash => hash.map((byte, index) => (index === 0 ? byte ^ 1 : byte));
const lastChanged = change => claim => ({
  ...claim,
  updates: claim.updates.with(-1, { ...claim.updates.at(-1), ...change(claim.updates.at(-1)) }),
});

const FALSEHOODS = {
  'another old root': claim => ({ ...claim, oldRoot: flipped(claim.oldRoot) }),
  'another new root': claim => ({ ...claim, newRoot: flipped(claim.newRoot) }),
  'another value': lastChanged(({ value }) => ({ value: Uint8Array.of(...value, 0) })),
  'another key': lastChanged(({ key }) => ({ key: `${key}!` })),
  'a path with a sibling missing': lastChanged(({ proof }) => ({
    proof: { ...proof, siblings: proof.siblings.slice(1) },
  })),
};

describe.each([3, 24, 2000])("over %i keys, the devnet's Merkle tree", keyCount => {
  let steps;

  beforeAll(() => {
    steps = fc.sample(historyOver(keyCount), HISTORIES).flatMap(play);
  });

  it("has cnidarium's root after every batch of inserts, updates and deletes", () => {
    expect(steps.map(({ newRoot }) => [...newRoot])).toEqual(steps.map(({ crate }) => crate.root));
    if (keyCount === 3) expect(steps.map(({ newRoot }) => newRoot)).toContainEqual(EMPTY_ROOT);
  });

  it("gives cnidarium's proofs of values and of absences, byte for byte", () => {
    const kinds = new Set();
    for (const { tree, probes, crate } of steps) {
      const proofs = probes.map(key => proveKey(tree, key));
      for (const { proof } of proofs) kinds.add(proof.case);
      expect(proofs.map(proof => Buffer.from(proof.toBinary()).toString('hex'))).toEqual(
        crate.keyProofs.map(bytes => Buffer.from(bytes).toString('hex')),
      );
    }
    expect(kinds).toEqual(new Set(['exist', 'nonexist']));
  });

  it("gives the crate's proof of every insert, update and delete", () => {
    for (const { updates, crate } of steps) {
      const proofs = proofJson(updates).map((proof, index) => (deletesNothing(updates[index]) ? NO_PROOF : proof));
      expect(JSON.stringify(proofs)).toBe(JSON.stringify(crate.updateProof));
    }
  });

  it('accepts every true update, as the crate does', () => {
    const claims = steps.map(withoutIdleDeletes);
    expect(steps.every(accepts) && claims.every(accepts)).toBe(true);
    expect(crateAccepts(claims)).toEqual(claims.map(() => true));
  });

  it.each(Object.entries(FALSEHOODS))('refuses %s, as the crate does', (_, falsify) => {
    const claims = steps
      .map(withoutIdleDeletes)
      .filter(({ updates }) => updates.at(-1)?.value && updates.at(-1).proof.siblings.length > 0)
      .map(falsify);
    expect(claims.length).toBeGreaterThan(10);
    expect(claims.map(accepts)).toEqual(claims.map(() => false));
    expect(crateAccepts(claims)).toEqual(claims.map(() => false));
  });
});

it('is stricter than the crate, which lets a delete with an empty proof leave its key in place', () => {
  const { tree } = proveUpdate(undefined, [{ key: 'kept', value: Uint8Array.of(1) }]);
  const updates = [{ key: 'kept', value: undefined, proof: { leaf: undefined, siblings: [] } }];
  const claim = { oldRoot: rootOf(tree), newRoot: rootOf(tree), updates };
  expect(crateAccepts([claim])).toEqual([true]);
  expect(accepts(claim)).toBe(false);
});
