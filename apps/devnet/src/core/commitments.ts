import { endBlock, endedRootOf, endEpoch, insert, ONE_HASH, type Tree } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import type { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { MerkleRoot, type StateCommitment } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';

export function commitmentOf({ statePayload }: StatePayload): Uint8Array {
  let commitment: StateCommitment | undefined;
  if (statePayload.case === 'note') commitment = statePayload.value.note?.noteCommitment;
  else if (statePayload.case === 'swap') commitment = statePayload.value.swap?.commitment;
  else commitment = statePayload.value?.commitment;
  if (!commitment) throw new Error('A state payload has no commitment.');
  return commitment.inner;
}

/** Adds a block to the commitment tree, and returns its compact block's roots. An empty block has no block root. */
export function appendBlock(
  tree: Tree,
  payloads: readonly StatePayload[],
  endsEpoch: boolean,
): { blockRoot?: MerkleRoot; epochRoot?: MerkleRoot } {
  for (const payload of payloads) insert(tree, commitmentOf(payload), 'forget');
  endBlock(tree);
  const inner = endedRootOf(tree);
  const blockRoot = equalBytes(inner, ONE_HASH) ? undefined : new MerkleRoot({ inner });
  if (!endsEpoch) return { blockRoot };
  endEpoch(tree);
  return { blockRoot, epochRoot: new MerkleRoot({ inner: endedRootOf(tree) }) };
}
