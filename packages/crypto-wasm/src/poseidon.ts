// Poseidon377 in the kernel. reference/poseidon.ts has the BigInt version.
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { domainSeparator, fieldBytes, Fq } from './fields.ts';
import { runBatched, type Width } from './kernel.ts';

const TREE_DOMAIN = domainSeparator('penumbra.tct');

const encoded = (value: bigint): Uint8Array => fieldBytes(Fq.create(value));

const hashRuns = (domain: bigint, width: Width, elements: Uint8Array): Uint8Array<ArrayBuffer> =>
  runBatched(`poseidon${width}`, encoded(domain), elements, { itemBytes: 32 * width, resultBytes: 32 });

/** Hashes one to seven field elements under a domain separator. */
export function poseidon(domain: bigint, inputs: readonly bigint[]): bigint {
  if (inputs.length < 1 || inputs.length > 7)
    throw new RangeError(`Poseidon takes 1 to 7 inputs, not ${inputs.length}.`);
  return bytesToNumberLE(hashRuns(domain, inputs.length as Width, concatBytes(...inputs.map(encoded))));
}

/** Hashes each 32-byte commitment into its leaf of the commitment tree. */
export const hashTreeLeaves = (commitments: Uint8Array): Uint8Array<ArrayBuffer> =>
  hashRuns(TREE_DOMAIN, 1, commitments);

/**
 * Hashes each run of four 32-byte children into their parent. `height` is the parent's: 1 just above the leaves. Pass as
 * many runs at once as there are, since a batch is hashed several at a time.
 */
export const hashTreeNodes = (height: number, children: Uint8Array): Uint8Array<ArrayBuffer> =>
  hashRuns(TREE_DOMAIN + BigInt(height), 4, children);
