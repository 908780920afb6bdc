import { decryptNote, decryptSwap, nullifierOf, type ViewingKey } from '@gloam/crypto-wasm';
import { createTree, endBlock, endEpoch, insert, insertEmptyBlocks, type Tree } from '@gloam/protocol';
import type { NodeClient } from '@gloam/node';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import type { SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { CommitmentSource } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { StateCommitment } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';

export interface OwnedNote {
  note: Note;
  position: bigint;
  height: bigint;
  source: CommitmentSource | undefined;
}

export interface Holdings {
  /** The unspent notes. */
  notes: OwnedNote[];
  swaps: { swap: SwapPlaintext; position: bigint }[];
  /** The commitment tree, with a witness for each of these notes and swaps. */
  tree: Tree;
}

function commitmentOf({ statePayload: { case: kind, value } }: StatePayload): Uint8Array {
  let commitment: StateCommitment | undefined;
  if (kind === 'note') commitment = value.note?.noteCommitment;
  else if (kind === 'swap') commitment = value.swap?.commitment;
  else commitment = value?.commitment;
  if (!commitment) throw new Error('The node sent a state payload with no commitment.');
  return commitment.inner;
}

/** Scans the whole chain, with no cache. It misses a swap claim's outputs, whose notes are not in any block. */
export async function scanChain(node: NodeClient, key: ViewingKey): Promise<Holdings> {
  const tree = createTree();
  const byNullifier = new Map<string, OwnedNote>();
  const swaps: Holdings['swaps'] = [];
  for await (const { compactBlock } of node.compactBlock.compactBlockRange({})) {
    if (!compactBlock) continue;
    const { height, statePayloads, nullifiers, epochRoot } = compactBlock;
    for (const payload of statePayloads) {
      const { statePayload, source } = payload;
      const encrypted = statePayload.case === 'note' ? statePayload.value.note : undefined;
      const note = encrypted && decryptNote(key, encrypted);
      const swap = statePayload.case === 'swap' && statePayload.value.swap && decryptSwap(key, statePayload.value.swap);
      const commitment = commitmentOf(payload);
      const position = insert(tree, commitment, note || swap ? 'keep' : 'forget');
      if (swap) swaps.push({ swap, position });
      if (note) byNullifier.set(bytesToHex(nullifierOf(key, position, commitment)), { note, position, height, source });
    }
    for (const { inner } of nullifiers) byNullifier.delete(bytesToHex(inner));
    if (statePayloads.length > 0) endBlock(tree);
    else insertEmptyBlocks(tree, 1);
    if (epochRoot) endEpoch(tree, epochRoot.inner);
  }
  return { notes: [...byNullifier.values()], swaps, tree };
}
