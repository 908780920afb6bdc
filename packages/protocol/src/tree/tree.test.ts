import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { treeFromBytes, treeToBytes } from './bytes.ts';
import { decodeFrontier, encodeFrontier } from './frontier.ts';
import { createNaiveTree, element, rootOfProof } from './test-support/naive-tree.ts';
import {
  createTree,
  endBlock,
  endedRootOf,
  endEpoch,
  forget,
  insert,
  insertBlock,
  insertEmptyBlocks,
  insertEpoch,
  positionOf,
  rootOf,
  witness,
} from './tree.ts';

const KINDS = ['keep', 'keep', 'skip', 'endBlock', 'block', 'empty', 'endEpoch', 'knownEpoch', 'epoch', 'forget'];
const steps = fc.array(fc.tuple(fc.constantFrom(...KINDS, 'root', 'reload', 'frontier'), fc.nat(70)), {
  maxLength: 40,
  size: 'max',
});

describe('the commitment tree', () => {
  it('agrees with a naive twin on positions, roots and witnesses, whatever is done to it', () => {
    fc.assert(
      fc.property(steps, steps => {
        let tree = createTree();
        const twin = createNaiveTree();
        const kept = new Map();
        const add = (value, mode) => {
          const position = insert(tree, element(value), mode);
          expect(position).toBe(twin.insert(element(value)));
          if (mode === 'keep') kept.set(position, element(value));
        };
        const actions = {
          keep: n => add(n, 'keep'),
          skip: n => Array.from({ length: n % 7 }, (_, at) => add(at, 'forget')),
          endBlock: () => [endBlock(tree), twin.endBlock()],
          block: n => [insertBlock(tree, element(n)), twin.insertBlock(element(n))],
          empty: n => [insertEmptyBlocks(tree, n), Array.from({ length: n }, () => twin.insertBlock(element(1)))],
          endEpoch: () => [endEpoch(tree), expect(endedRootOf(tree)).toEqual(twin.endEpoch())],
          knownEpoch: () => endEpoch(tree, twin.endEpoch()),
          epoch: n => [insertEpoch(tree, element(n)), twin.insertEpoch(element(n))],
          forget(n) {
            const position = [...kept.keys()][n % kept.size] ?? 0n;
            expect(forget(tree, position)).toBe(kept.delete(position));
            expect(witness(tree, position)).toBeUndefined();
          },
          root: () => expect(rootOf(tree)).toEqual(twin.root()),
          reload: () => (tree = treeFromBytes(treeToBytes(tree))),
          frontier() {
            const copy = decodeFrontier(encodeFrontier(tree));
            expect([rootOf(copy), positionOf(copy)]).toEqual([twin.root(), positionOf(tree)]);
            if (!kept.size) tree = copy;
          },
        };
        for (const [kind, n] of steps) actions[kind](n);

        expect(rootOf(tree)).toEqual(twin.root());
        for (const [position, commitment] of kept) {
          const proof = witness(tree, position);
          expect([proof.noteCommitment.inner, rootOfProof(proof)]).toEqual([commitment, twin.root()]);
        }
      }),
      { numRuns: 40 },
    );
  });

  it('takes no more room after forgetting than if nothing had been kept', () => {
    const grow = mode => {
      const tree = createTree();
      const positions = Array.from({ length: 30 }, (_, at) => {
        const position = insert(tree, element(at), mode);
        if (at % 3 === 0) endBlock(tree);
        if (at % 11 === 0) endEpoch(tree);
        if (at % 7 === 0) rootOf(tree);
        return position;
      });
      for (const position of positions) forget(tree, position);
      return treeToBytes(tree);
    };
    expect(grow('keep')).toEqual(grow('forget'));
  });

  it('takes the given root for an epoch with nothing kept, and only then', () => {
    const ended = mode => {
      const tree = createTree();
      insert(tree, element(5), mode);
      endEpoch(tree, element(99));
      return endedRootOf(tree);
    };
    expect(ended('forget')).toEqual(element(99));
    expect(ended('keep')).not.toEqual(element(99));
  });

  it('refuses more than 65,536 commitments in a block or blocks in an epoch', () => {
    const tree = createTree();
    for (let at = 0; at < 65_536; at++) insert(tree, element(at), 'forget');
    expect(() => insert(tree, element(0), 'forget')).toThrow('The block is full.');
    endBlock(tree);
    expect(() => insertEmptyBlocks(tree, 65_536)).toThrow('The epoch is full.');
    insertEmptyBlocks(tree, 65_535);
    expect(() => insertBlock(tree, element(2))).toThrow('The epoch is full.');
    endEpoch(tree, element(3));
    expect(insert(tree, element(0), 'keep')).toBe(1n << 32n);
  });

  it('refuses a commitment that is not a field element', () => {
    expect(() => insert(createTree(), new Uint8Array(32).fill(255), 'keep')).toThrow('not a field element');
    expect(() => insertBlock(createTree(), new Uint8Array(31))).toThrow('not a field element');
  });

  it('refuses bytes that are cut short, too long, or from a newer version', () => {
    const tree = createTree();
    insert(tree, element(7), 'keep');
    for (const [bytes, decode] of [
      [treeToBytes(tree), treeFromBytes],
      [encodeFrontier(tree), decodeFrontier],
    ]) {
      for (let length = 0; length < bytes.length; length++) {
        expect(() => decode(bytes.subarray(0, length))).toThrow('cut short');
      }
      expect(() => decode(Uint8Array.of(...bytes, 0))).toThrow('left over');
    }
    expect(() => treeFromBytes(treeToBytes(tree).with(0, 2))).toThrow('newer version');
  });
});
