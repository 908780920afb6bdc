import { EMPTY_ROOT, proveKey, put, rootOf } from '@gloam/devnet';
import { MerkleProof } from '@penumbra-zone/protobuf/ibc/core/commitment/v1/commitment_pb';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { appHashOfProof } from './membership.ts';

const VALUE = Uint8Array.of(1);
const treeOf = keys => keys.reduce((tree, key) => put(tree, key, VALUE), undefined);
const named = numbers => numbers.map(number => `key/${number}`);
const keysUpTo = maxLength => fc.uniqueArray(fc.nat(), { minLength: 1, maxLength }).map(named);
const KEYS = named([...Array(40).keys()]);

const proofOf = (tree, key) => new MerkleProof({ proofs: [proveKey(tree, key)] }).clone();
const pathOf = (tree, key) => proveKey(tree, key).proof.value;
const between = (key, left, right) =>
  new MerkleProof({ proofs: [{ proof: { case: 'nonexist', value: { key: Buffer.from(key), left, right } } }] });

function showsAbsent(proof, key, tree) {
  try {
    return Buffer.compare(appHashOfProof(proof, key, undefined), rootOf(tree)) === 0;
  } catch {
    return false;
  }
}

describe('a proof of absence', () => {
  it('leads to the root, with a neighbour on either side or on both', () => {
    const sides = new Set();
    fc.assert(
      fc.property(keysUpTo(60), fc.nat(), (keys, number) => {
        const tree = treeOf(keys);
        const proof = proofOf(tree, `absent/${number}`);
        const { left, right } = proof.proofs[0].proof.value;
        sides.add(`${!!left} ${!!right}`);
        expect(appHashOfProof(proof, `absent/${number}`, undefined)).toEqual(rootOf(tree));
      }),
      { seed: 1, numRuns: 200 },
    );
    expect(sides.size).toBe(3);
  });

  it('cannot be made for a present key from any true paths, its own included', () => {
    fc.assert(
      fc.property(keysUpTo(8), keys => {
        const tree = treeOf(keys);
        const paths = [undefined, ...keys.map(key => pathOf(tree, key))];
        const forgeries = paths.flatMap(left => paths.map(right => between(keys[0], left, right)));
        expect(forgeries.filter(proof => showsAbsent(proof, keys[0], tree))).toEqual([]);
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  it('does not hold once the key has been added', () => {
    for (const key of KEYS) {
      const before = treeOf(KEYS.filter(other => other !== key));
      expect(showsAbsent(proofOf(before, key), key, before)).toBe(true);
      expect(showsAbsent(proofOf(before, key), key, put(before, key, VALUE))).toBe(false);
    }
  });

  it('cannot hide a key by emptying, dropping, turning or padding a step of another path', () => {
    const keys = KEYS.slice(0, 10);
    const tree = treeOf(keys);
    const domain = ({ prefix }) => prefix.subarray(0, 16);
    const sibling = ({ prefix, suffix }) => (suffix.length > 0 ? suffix : prefix.subarray(16));
    const onLeft = (step, hash, suffix = Buffer.of()) => ({
      ...step,
      prefix: Buffer.concat([domain(step), hash]),
      suffix,
    });
    const onRight = (step, hash) => ({ ...step, prefix: domain(step), suffix: hash });
    const changes = [
      () => [],
      step => [onLeft(step, EMPTY_ROOT)],
      step => [onRight(step, EMPTY_ROOT)],
      step => [onLeft(step, sibling(step))],
      step => [onRight(step, sibling(step))],
      step => [onLeft(step, EMPTY_ROOT, sibling(step))],
      step => [step, onRight(step, EMPTY_ROOT)],
    ];
    for (const neighbour of keys.map(key => pathOf(tree, key))) {
      const paths = neighbour.path.flatMap((step, at) =>
        changes.map(change => neighbour.path.toSpliced(at, 1, ...change(step))),
      );
      const hidden = keys.filter(key =>
        paths.some(path => showsAbsent(between(key, { ...neighbour, path }), key, tree)),
      );
      expect(hidden).toEqual([]);
    }
  });

  it('is no proof of a value, and a proof of a value is none of absence', () => {
    const tree = treeOf(KEYS);
    expect(() => appHashOfProof(proofOf(tree, 'absent'), 'absent', VALUE)).toThrow('that the key is present');
    expect(() => appHashOfProof(proofOf(tree, KEYS[0]), KEYS[0], undefined)).toThrow('that the key is absent');
    expect(() => appHashOfProof(between('absent'), 'absent', undefined)).toThrow('leave room for the key');
  });

  it("must come from a substore's own tree for a key of that substore", () => {
    const substore = treeOf(KEYS);
    const main = put(treeOf(['other']), 'ibc-data', rootOf(substore));
    const proof = new MerkleProof({ proofs: [proveKey(substore, 'absent'), proveKey(main, 'ibc-data')] });
    expect(showsAbsent(proof, 'ibc-data/absent', main)).toBe(true);
    const present = `ibc-data/${KEYS[0]}`;
    expect(showsAbsent(proofOf(main, present), present, main)).toBe(false);
  });
});
