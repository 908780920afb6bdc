// False answers, for testing that a wallet notices them. The chain itself stays honest.
import { addressBytes } from '@gloam/crypto-wasm/address';
import { createTree } from '@gloam/protocol/tree/tree';
import { sha256 } from '@noble/hashes/sha2.js';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { TEST_ACCOUNTS } from './accounts.ts';
import { appendBlock } from './chain/commitments.ts';
import { STAKING_ASSET_ID } from './chain/denoms.ts';
import { FROM_GENESIS, mintedPayload, statePayload } from './chain/notes.ts';
import { type Jmt, put } from './state/jmt.ts';
import { ANCHORS } from './state/slots.ts';

/**
 * - `anchor`: every anchor is false, with a well-formed proof under a root that no header holds.
 * - `proof`: values are true, but no proof leads to the app hash.
 * - `compact-block`: every block holds one more note, of 1 UM for the first test account, and a root that fits it.
 */
export type Lie = 'anchor' | 'proof' | 'compact-block';

/** What the node says, given what is true. */
export interface Teller {
  value(key: string, value: Uint8Array): Uint8Array;
  /** The tree in which the node proves the key's value. */
  tree(key: string, value: Uint8Array | undefined, tree: Jmt): Jmt;
  compactBlock(block: CompactBlock): CompactBlock;
}

/** With its top byte zero, a hash is a field element, so the false anchor is well formed. */
const falseAnchor = (value: Uint8Array): Uint8Array => new MerkleRoot({ inner: sha256(value).fill(0, 31) }).toBinary();

function withForgedNote(block: CompactBlock): CompactBlock {
  const address = addressBytes(new Address({ altBech32m: TEST_ACCOUNTS[0].address }));
  // Seeded from a position beyond the tree, so that it equals no true note.
  const note = mintedPayload({ address, assetId: STAKING_ASSET_ID, amount: 10n ** 6n }, (1n << 48n) + block.height);
  const statePayloads = [...block.statePayloads, statePayload(note, FROM_GENESIS)];
  return new CompactBlock({ ...block, statePayloads, ...appendBlock(createTree(), statePayloads, false) });
}

export function createTeller(currentLie: () => Lie | undefined): Teller {
  const liesAbout = (key: string): boolean => currentLie() === 'anchor' && key.startsWith(ANCHORS);
  return {
    value: (key, value) => (liesAbout(key) ? falseAnchor(value) : value),
    tree(key, value, tree) {
      if (currentLie() === 'proof') return put(tree, 'forged', Uint8Array.of(1));
      return value && liesAbout(key) ? put(tree, key, falseAnchor(value)) : tree;
    },
    compactBlock: block => (currentLie() === 'compact-block' ? withForgedNote(block) : block),
  };
}
