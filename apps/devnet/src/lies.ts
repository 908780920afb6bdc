// False answers, for testing that a wallet notices them. The chain itself stays honest.
import { addressBytes } from '@gloam/crypto-wasm';
import { createTree, headerHash, validatorsHash } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { Block } from '@penumbra-zone/protobuf/tendermint/types/block_pb';
import { BlockID, Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { TEST_ACCOUNTS } from './accounts.ts';
import { commitTo, CONSENSUS_KEY, FORGER, type SealedBlock } from './chain/consensus.ts';
import { appendBlock } from './core/commitments.ts';
import { STAKING_ASSET_ID } from './core/denoms.ts';
import { FROM_GENESIS, mintedPayload, statePayload } from './core/notes.ts';
import { type Jmt, put } from './state/jmt.ts';
import { ANCHORS } from './state/slots.ts';

/**
 * - `anchor`: every anchor is false, with a well-formed proof under a root that no header holds.
 * - `proof`: values are true, but no proof leads to the app hash.
 * - `compact-block`: every block holds one more note, of 1 UM for the first test account, and a root that fits it.
 * - `few-signatures`: no commit has its signer's vote.
 * - `swapped-set`: the chain is true, but a forger's key stands in for the validator's, in the list and in every header.
 * - `forged-chain`: another chain altogether, whole and well signed by the forger. forged-chain.ts makes it.
 */
export type Lie = 'anchor' | 'proof' | 'compact-block' | 'few-signatures' | 'swapped-set' | 'forged-chain';

/** A filter on the node's replies. Each method takes the true data, and returns what to serve under the current lie. */
export interface StateFilter {
  value(key: string, value: Uint8Array): Uint8Array;
  /** The Merkle tree from which the proof for `key` is taken. */
  tree(key: string, value: Uint8Array | undefined, tree: Jmt): Jmt;
  compactBlock(block: CompactBlock): CompactBlock;
  block(sealed: SealedBlock, previous: SealedBlock | undefined): Pick<SealedBlock, 'id' | 'block'>;
  validator(info: ValidatorInfo): ValidatorInfo;
}

/** Zeroing the top byte makes the hash a valid field element, so the false anchor is well formed. */
const falseAnchor = (value: Uint8Array): Uint8Array => new MerkleRoot({ inner: sha256(value).fill(0, 31) }).toBinary();

function withForgedNote(block: CompactBlock): CompactBlock {
  const address = addressBytes(new Address({ altBech32m: TEST_ACCOUNTS[0].address }));
  // The seed comes from a position past the end of the tree, so the note differs from every real one.
  const note = mintedPayload({ address, assetId: STAKING_ASSET_ID, amount: 10n ** 6n }, (1n << 48n) + block.height);
  const statePayloads = [...block.statePayloads, statePayload(note, FROM_GENESIS)];
  return new CompactBlock({ ...block, statePayloads, ...appendBlock(createTree(), statePayloads, false) });
}

const swapKey = (key: Uint8Array): Uint8Array => (equalBytes(key, CONSENSUS_KEY) ? FORGER.key : key);

function withSwappedSet(sealed: SealedBlock): Pick<SealedBlock, 'id' | 'header' | 'voters'> {
  const voters = sealed.voters.map(({ key, power }) => ({ key: swapKey(key), power }));
  const header = new Header({ ...sealed.header, validatorsHash: validatorsHash(voters) });
  return { header, voters, id: new BlockID({ ...sealed.id, hash: headerHash(header) }) };
}

function servedBlock(
  lie: Lie | undefined,
  sealed: SealedBlock,
  previous?: SealedBlock,
): Pick<SealedBlock, 'id' | 'block'> {
  if (!previous || (lie !== 'few-signatures' && lie !== 'swapped-set')) return sealed;
  const { id, header } = lie === 'swapped-set' ? withSwappedSet(sealed) : sealed;
  const before = lie === 'swapped-set' ? withSwappedSet(previous) : previous;
  // The forger is not in the real validator set, so for `few-signatures` every vote in its commit is absent.
  return { id, block: new Block({ ...sealed.block, header, lastCommit: commitTo(before, header.time!, FORGER) }) };
}

export function createStateFilter(currentLie: () => Lie | undefined): StateFilter {
  const liesAbout = (key: string): boolean => currentLie() === 'anchor' && key.startsWith(ANCHORS);
  return {
    value: (key, value) => (liesAbout(key) ? falseAnchor(value) : value),
    tree(key, value, tree) {
      if (currentLie() === 'proof') return put(tree, 'forged', Uint8Array.of(1));
      return value && liesAbout(key) ? put(tree, key, falseAnchor(value)) : tree;
    },
    compactBlock: block => (currentLie() === 'compact-block' ? withForgedNote(block) : block),
    block: (sealed, previous) => servedBlock(currentLie(), sealed, previous),
    validator(info) {
      if (currentLie() !== 'swapped-set') return info;
      return new ValidatorInfo({
        ...info,
        validator: { ...info.validator, consensusKey: swapKey(info.validator!.consensusKey) },
      });
    },
  };
}
