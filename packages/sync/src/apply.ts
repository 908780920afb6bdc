// Applies blocks to a wallet's state in memory: its commitment tree, its notes and its swaps.
import { addressIndexOf, decryptNote, decryptSwap, nullifierOf, type ViewingKey } from '@gloam/crypto-wasm';
import { type Block, malformed, NodeError, type Payload, type Segment } from '@gloam/node';
import { endBlock, endEpoch, insert, insertBlock, insertEmptyBlocks } from '@gloam/protocol';
import { bytesToHex } from '@noble/hashes/utils.js';
import { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

import { type ScanState, type OwnedRecord, putRecord, setSpentAt, stage, stageEpoch, track } from './scan-state.ts';

/** What one block did to the wallet. */
export interface Activity {
  height: bigint;
  created: OwnedRecord[];
  spent: OwnedRecord[];
}

/**
 * The record for a payload that trial decryption matched or that a swap claim minted. Its position is not set yet.
 * Undefined if the payload's contents are invalid.
 */
function recordOf(key: ViewingKey, block: Block, payload: Payload, minted?: Note): OwnedRecord | undefined {
  const { source, statePayload: body } = StatePayload.fromBinary(payload.message.slice());
  const commitment = { inner: payload.commitment.slice() };
  if (body.case === 'swap') {
    const swap = decryptSwap(key, body.value.swap!);
    if (!swap) return undefined;
    const outputData = block.swapOutputs
      .map(bytes => BatchSwapOutputData.fromBinary(bytes.slice()))
      .find(batch => batch.tradingPair?.equals(swap.tradingPair));
    // Only the swap's owner can see that its pair's output is missing, so an error would tell the node whose swap it
    // is.
    if (!outputData) return undefined;
    return new SwapRecord({ swapCommitment: commitment, swap, outputData, source });
  }
  const note = body.case === 'note' ? decryptNote(key, body.value.note!) : minted;
  if (!note) return undefined;
  const addressIndex = addressIndexOf(key, note.address);
  const heightCreated = BigInt(block.height);
  return new SpendableNoteRecord({ noteCommitment: commitment, note, addressIndex, heightCreated, source });
}

function addCommitments(state: ScanState, key: ViewingKey, block: Block, matches: Set<Payload>): OwnedRecord[] {
  const ours = new Map<Payload, OwnedRecord>();
  const seen = new Set<string>();
  for (const payload of block.payloads) {
    // A rolled-up payload has no ciphertext, so it can only be ours as the output of a swap claim.
    const mayBeOurs = payload.kind === 'rolledUp' ? state.claimOutputs.size > 0 : matches.has(payload);
    if (!mayBeOurs) continue;
    const commitment = bytesToHex(payload.commitment);
    const minted = state.claimOutputs.get(commitment);
    // A sender can publish one note twice. Witnesses are keyed by commitment, so only the first copy counts.
    if ((payload.kind === 'rolledUp' && !minted) || state.owned.has(commitment) || seen.has(commitment)) continue;
    const record = recordOf(key, block, payload, minted);
    if (!record) continue;
    ours.set(payload, record);
    seen.add(commitment);
    state.claimOutputs.delete(commitment);
  }

  if (!ours.size) {
    if (block.root) insertBlock(state.tree, block.root);
    else endBlock(state.tree);
    return [];
  }
  for (const payload of block.payloads) {
    const record = ours.get(payload);
    const position = insert(state.tree, payload.commitment, record ? 'keep' : 'forget');
    if (!record) continue;
    record.position = position;
    record.nullifier = new Nullifier({ inner: nullifierOf(key, position, payload.commitment) });
    track(state, record);
  }
  endBlock(state.tree);
  return [...ours.values()];
}

function spendNullifiers(state: ScanState, block: Block): OwnedRecord[] {
  if (!state.unspent.size) return [];
  return block.nullifiers.flatMap(bytes => {
    const nullifier = bytesToHex(bytes);
    const record = state.unspent.get(nullifier);
    if (!record) return [];
    state.unspent.delete(nullifier);
    state.released.push(record);
    setSpentAt(record, BigInt(block.height));
    return [record];
  });
}

/** Applies the segment, and returns what it did to the wallet. If this throws, the state must not be committed. */
export function applySegment(
  state: ScanState,
  key: ViewingKey,
  { blocks, last }: Segment,
  matches: Set<Payload>,
): Activity[] {
  const activities: Activity[] = [];
  try {
    if (state.height < 0) stageEpoch(state);
    for (const block of blocks) {
      insertEmptyBlocks(state.tree, block.height - state.height - 1);
      const created = addCommitments(state, key, block, matches);
      const spent = spendNullifiers(state, block);
      state.height = block.height;
      if (block.epochRoot) {
        endEpoch(state.tree, block.epochRoot);
        state.lacksGenesis = false;
        stageEpoch(state);
      }
      if (!created.length && !spent.length) continue;
      for (const record of [...created, ...spent]) stage(state, putRecord(record));
      activities.push({ height: BigInt(block.height), created, spent });
    }
    insertEmptyBlocks(state.tree, last - state.height);
    state.height = last;
  } catch (error) {
    throw error instanceof NodeError ? error : malformed(`a block after ${state.height} that cannot be used`, error);
  }
  return activities;
}
