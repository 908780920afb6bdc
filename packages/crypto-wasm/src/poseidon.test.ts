import { concatBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { domainSeparator, fieldBytes, Fq } from './fields.ts';
import { BATCH } from './kernel-layout.ts';
import { encryptNote } from './note.ts';
import { poseidon as twin } from './reference/poseidon.ts';
import { withEachKernel } from './test-support/kernels.ts';
import { alice, anyFq, noteTo, officialScan, seed } from './test-support/viewing.ts';
import { addressAt } from './viewing-key.ts';

const TREE = domainSeparator('penumbra.tct');
const joined = elements => concatBytes(...elements.map(fieldBytes));
const elements = length => fc.array(anyFq, { minLength: length, maxLength: length });

describe.each(await withEachKernel(() => import('./poseidon.ts')))(
  'Poseidon with the $kernel kernel',
  ({ poseidon, hashTreeLeaves, hashTreeNodes }) => {
    it.each([1, 2, 3, 4, 5, 6, 7])('hashes %i inputs as its BigInt twin does', width => {
      const examples = [0n, Fq.ORDER - 1n].map(value => [value, Array(width).fill(value)]);
      fc.assert(
        fc.property(anyFq, elements(width), (domain, inputs) => poseidon(domain, inputs) === twin(domain, inputs)),
        { numRuns: 20, examples },
      );
    });

    it('hashes batches of leaves and nodes as its BigInt twin does', () => {
      fc.assert(
        fc.property(
          fc.integer({ min: 1, max: 24 }),
          fc.array(elements(4), { maxLength: 20, size: 'max' }),
          (height, nodes) => {
            expect(hashTreeNodes(height, joined(nodes.flat()))).toEqual(
              joined(nodes.map(node => twin(TREE + BigInt(height), node))),
            );
            expect(hashTreeLeaves(joined(nodes.map(node => node[0])))).toEqual(
              joined(nodes.map(node => twin(TREE, [node[0]]))),
            );
          },
        ),
        { numRuns: 15 },
      );
    });

    it('hashes more nodes than one call of the kernel takes', () => {
      const nodes = Array.from({ length: 2 * BATCH + 1 }, (_, i) =>
        concatBytes(...[0, 1, 2, 3].map(j => seed([i, j]))),
      );
      expect(hashTreeNodes(9, concatBytes(...nodes))).toEqual(
        concatBytes(...nodes.map(node => hashTreeNodes(9, node))),
      );
    });

    it("gives the root of the official module's tree", async () => {
      const payloads = Array.from({ length: 16 }, (_, i) =>
        encryptNote(noteTo(addressAt(alice.key, { account: 0 }), i + 1)),
      );
      let level = hashTreeLeaves(concatBytes(...payloads.map(payload => payload.noteCommitment.inner)));
      for (let height = 1; height <= 24; height++) {
        // The block has ended, so its absent children are 1. Above it, in the open epoch, they are 0.
        const padding = level.length === 32 ? Array(3).fill(height <= 8 ? 1n : 0n) : [];
        level = hashTreeNodes(height, concatBytes(level, joined(padding)));
      }
      expect(level).toEqual((await officialScan(alice.fvk, payloads)).root);
    });

    it('refuses a wrong number of inputs', () => {
      expect(() => poseidon(0n, [])).toThrow(/1 to 7/);
      expect(() => poseidon(0n, Array(8).fill(0n))).toThrow(/1 to 7/);
      expect(() => hashTreeNodes(1, new Uint8Array(96))).toThrow(/multiple of 128/);
    });
  },
);
