// ICS-23 proofs that a key has a value in the chain's state, or that it has none.
import { equalBytes } from '@noble/curves/utils.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import type { CommitmentProof } from '@penumbra-zone/protobuf/cosmos/ics23/v1/proofs_pb';
import type { MerkleProof } from '@penumbra-zone/protobuf/ibc/core/commitment/v1/commitment_pb';
import { rootWithout } from './absence.ts';
import { ensure, followPath } from './path.ts';

/** Keys under these prefixes are in trees of their own, whose roots the main tree holds under the bare prefix. */
const SUBSTORES = ['ibc-data', 'cometbft-data'];

function rootWith({ proof }: CommitmentProof, key: Uint8Array, value: Uint8Array): Uint8Array {
  ensure(proof.case === 'exist', 'it does not show that the key is present');
  ensure(equalBytes(proof.value.key, key), 'it is for another key');
  ensure(equalBytes(proof.value.value, value), 'it is for another value');
  return followPath(proof.value).root;
}

/**
 * The app hash of the state in which, by this proof, `key` has `value`, or is absent if `value` is undefined. It proves
 * nothing until it is compared with a header's: the state after block N is in the header of block N + 1. Throws if the
 * proof is for anything else.
 */
export function appHashOfProof({ proofs }: MerkleProof, key: string, value: Uint8Array | undefined): Uint8Array {
  const substore = SUBSTORES.find(prefix => key.startsWith(`${prefix}/`));
  ensure(proofs.length === (substore ? 2 : 1), 'it has the wrong number of parts');
  const innerKey = utf8ToBytes(substore ? key.slice(substore.length + 1) : key);
  const root = value ? rootWith(proofs[0]!, innerKey, value) : rootWithout(proofs[0]!, innerKey);
  return substore ? rootWith(proofs[1]!, utf8ToBytes(substore), root) : root;
}
