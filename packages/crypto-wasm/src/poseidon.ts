import { bytesToNumberLE } from '@noble/curves/utils.js';
import { domainSeparator, fieldBytes } from './fields.ts';
import { poseidon } from './reference/poseidon.ts';

export { poseidon };

const TREE_DOMAIN = domainSeparator('penumbra.tct');

function hashRuns(domain: bigint, width: number, elements: Uint8Array): Uint8Array<ArrayBuffer> {
  if (elements.length % (32 * width) !== 0) throw new RangeError(`Expected runs of ${width} 32-byte elements.`);
  const hashes = new Uint8Array(elements.length / width);
  for (let at = 0; at < hashes.length; at += 32) {
    const inputs = Array.from({ length: width }, (_, i) =>
      bytesToNumberLE(elements.subarray(at * width + 32 * i, at * width + 32 * i + 32)),
    );
    hashes.set(fieldBytes(poseidon(domain, inputs)), at);
  }
  return hashes;
}

/** Hashes each 32-byte commitment into its leaf of the commitment tree. */
export const hashTreeLeaves = (commitments: Uint8Array): Uint8Array<ArrayBuffer> =>
  hashRuns(TREE_DOMAIN, 1, commitments);

/** Hashes each run of four 32-byte children into their parent. `height` is the parent's: 1 just above the leaves. */
export const hashTreeNodes = (height: number, children: Uint8Array): Uint8Array<ArrayBuffer> =>
  hashRuns(TREE_DOMAIN + BigInt(height), 4, children);
