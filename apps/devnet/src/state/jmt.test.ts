import { appHashOfProof } from '@gloam/protocol';
import { MerkleProof } from '@penumbra-zone/protobuf/ibc/core/commitment/v1/commitment_pb';
import { CommitmentProof } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { proveKey } from './ics23.ts';
import { EMPTY_ROOT, hashKey, put, rootOf } from './jmt.ts';
import { proveUpdate, verifyUpdate } from './update-proof.ts';

// Few keys, so that updates and deletions often hit one that is present.
const key = fc.integer({ min: 0, max: 24 }).map(n => `key/${n}`);
const value = fc.uint8Array({ maxLength: 3 });
const writes = fc.array(fc.record({ key, value: fc.option(value, { nil: undefined, freq: 3 }) }), {
  maxLength: 40,
  size: 'max',
});

const treeOf = list => list.reduce((tree, { key, value }) => put(tree, key, value), undefined);
const contentsOf = list => [...new Map(list.map(write => [write.key, write])).values()].filter(write => write.value);
const provedRoot = (proof, key, value) => appHashOfProof(new MerkleProof({ proofs: [proof] }), key, value);

describe('the Merkle tree', () => {
  it('has a root that depends on its contents and not on how it got them', () => {
    fc.assert(
      fc.property(
        writes,
        list => void expect(rootOf(treeOf(list))).toEqual(rootOf(treeOf(contentsOf(list).reverse()))),
      ),
    );
  });

  it('tells an empty value from no value', () => {
    const tree = put(undefined, 'a', new Uint8Array());
    expect(rootOf(tree)).not.toEqual(EMPTY_ROOT);
    expect(rootOf(put(tree, 'a', undefined))).toEqual(EMPTY_ROOT);
  });

  it("proves each value to the wallet's checker", () => {
    fc.assert(
      fc.property(writes, list => {
        const tree = treeOf(list);
        for (const { key, value } of contentsOf(list))
          expect(provedRoot(proveKey(tree, key), key, value)).toEqual(rootOf(tree));
      }),
    );
  });

  it('proves an absence by the nearest key on each side', () => {
    fc.assert(
      fc.property(writes, fc.nat(), (list, n) => {
        const tree = treeOf(list);
        const absent = `absent/${n}`;
        const order = [absent, ...contentsOf(list).map(({ key }) => key)].sort((a, b) =>
          Buffer.compare(hashKey(a), hashKey(b)),
        );
        const { left, right } = proveKey(tree, absent).proof.value;
        for (const [side, neighbour] of [
          [left, order[order.indexOf(absent) - 1]],
          [right, order[order.indexOf(absent) + 1]],
        ]) {
          const root =
            side && provedRoot(new CommitmentProof({ proof: { case: 'exist', value: side } }), neighbour, side.value);
          expect(root).toEqual(neighbour && rootOf(tree));
        }
      }),
    );
  });
});

describe('verifyUpdate', () => {
  const transition = (before, changes) => {
    const old = treeOf(before);
    const { tree, updates } = proveUpdate(old, changes);
    return { oldRoot: rootOf(old), newRoot: rootOf(tree), updates };
  };
  const one = Uint8Array.of(1);
  const ten = Array.from({ length: 10 }, (_, n) => ({ key: `key/${n}`, value: one }));

  it('accepts any run of inserts, updates and deletes, with the root of a tree built afresh', () => {
    fc.assert(
      fc.property(writes, writes, (before, changes) => {
        const { oldRoot, updates } = transition(before, changes);
        expect(() => verifyUpdate(oldRoot, rootOf(treeOf(contentsOf([...before, ...changes]))), updates)).not.toThrow();
      }),
      { numRuns: 300 },
    );
  });

  describe.each([
    ['an insert', { key: 'key/new', value: one }],
    ['an update', { key: 'key/3', value: Uint8Array.of(2) }],
    ['a delete', { key: 'key/3', value: undefined }],
  ])('given %s', (_, write) => {
    const { oldRoot, newRoot, updates } = transition(ten, [write]);
    const [update] = updates;
    const { leaf, siblings } = update.proof;

    it.each([
      ['another value', [{ ...update, value: Uint8Array.of(9) }], /new root/],
      ['another key', [{ ...update, key: 'key/4' }], /not lead to the/],
      ['the write left out', [], /new root/],
      ['a sibling left out', [{ ...update, proof: { leaf, siblings: siblings.slice(1) } }], /root before it/],
      ['a write that it was not told of', transition(ten, [write, { key: 'x', value: one }]).updates, /new root/],
    ])('refuses %s', (_, forged, reason) => {
      expect(() => verifyUpdate(oldRoot, newRoot, forged)).toThrow(reason);
    });

    it('refuses another old root', () => {
      expect(() => verifyUpdate(EMPTY_ROOT, newRoot, updates)).toThrow(/root before it/);
    });
  });

  it("refuses to take another key's path as proof that a deleted key was absent", () => {
    const { oldRoot, updates } = transition(ten, [{ key: 'key/3', value: undefined }]);
    expect(() => verifyUpdate(oldRoot, oldRoot, [{ ...updates[0], key: 'key/4' }])).toThrow(/root before it/);
  });

  it('refuses a leaf whose two hashes are split at another byte', () => {
    const { oldRoot, updates } = transition(ten.slice(0, 1), [{ key: 'key/0', value: undefined }]);
    const { keyHash, valueHash } = updates[0].proof.leaf;
    const leaf = {
      kind: 'leaf',
      keyHash: keyHash.slice(0, 1),
      valueHash: Uint8Array.of(...keyHash.slice(1), ...valueHash),
    };
    expect(() => verifyUpdate(oldRoot, oldRoot, [{ ...updates[0], proof: { leaf, siblings: [] } }])).toThrow(
      /32 bytes/,
    );
  });
});
