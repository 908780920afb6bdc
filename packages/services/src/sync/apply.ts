// What a block does to the ledger.
import { decryptNote, nullifierOf } from '@gloam/crypto-wasm/note';
import { decryptSwap } from '@gloam/crypto-wasm/swap';
import { addressIndexOf, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { endBlock, endEpoch, insert, insertBlock, insertEmptyBlocks } from '@gloam/protocol/tree/tree';
import { bytesToHex } from '@noble/hashes/utils.js';
import { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Block, Payload } from './compact-block.ts';
import { badBlocks, SyncFailure } from './failure.ts';
import { type Ledger, type Owned, putRecord, setSpentAt, stage, stageEpoch, track } from './ledger.ts';
import type { ScannedSegment } from './scan.ts';

/** What one block did to the wallet. */
export interface Activity {
  height: bigint;
  created: Owned[];
  spent: Owned[];
}

/** The record for a payload that a key opened or a claim minted, as yet with no position, if it holds what it should. */
export function recordOf(key: ViewingKey, block: Block, payload: Payload, minted?: Note): Owned | undefined {
  const { source, statePayload: body } = StatePayload.fromBinary(payload.message.slice());
  const commitment = { inner: payload.commitment.slice() };
  if (body.case === 'swap') {
    const swap = decryptSwap(key, body.value.swap!);
    if (!swap) return undefined;
    const outputData = block.swapOutputs
      .map(bytes => BatchSwapOutputData.fromBinary(bytes.slice()))
      .find(batch => batch.tradingPair?.equals(swap.tradingPair));
    if (!outputData) throw badBlocks(`block ${block.height} without the outcome of its swaps`);
    return new SwapRecord({ swapCommitment: commitment, swap, outputData, source });
  }
  const note = body.case === 'note' ? decryptNote(key, body.value.note!) : minted;
  if (!note) return undefined;
  const [addressIndex, heightCreated] = [addressIndexOf(key, note.address), BigInt(block.height)];
  return new SpendableNoteRecord({ noteCommitment: commitment, note, addressIndex, heightCreated, source });
}

function addCommitments(ledger: Ledger, key: ViewingKey, block: Block, matches: Set<Payload>): Owned[] {
  const ours = new Map<Payload, Owned>();
  const seen = new Set<string>();
  for (const payload of block.payloads) {
    if (payload.kind === 'rolledUp' ? !ledger.claimOutputs.size : !matches.has(payload)) continue;
    const commitment = bytesToHex(payload.commitment);
    const minted = ledger.claimOutputs.get(commitment);
    // A sender can publish one note twice. Witnesses are keyed by commitment, so only the first copy counts.
    if ((payload.kind === 'rolledUp' && !minted) || ledger.owned.has(commitment) || seen.has(commitment)) continue;
    const record = recordOf(key, block, payload, minted);
    if (!record) continue;
    ours.set(payload, record);
    seen.add(commitment);
    ledger.claimOutputs.delete(commitment);
  }

  if (!ours.size) {
    if (block.root) insertBlock(ledger.tree, block.root);
    else endBlock(ledger.tree);
    return [];
  }
  for (const payload of block.payloads) {
    const record = ours.get(payload);
    const position = insert(ledger.tree, payload.commitment, record ? 'keep' : 'forget');
    if (!record) continue;
    record.position = position;
    record.nullifier = new Nullifier({ inner: nullifierOf(key, position, payload.commitment) });
    track(ledger, record);
  }
  endBlock(ledger.tree);
  return [...ours.values()];
}

function spendNullifiers(ledger: Ledger, block: Block): Owned[] {
  if (!ledger.unspent.size) return [];
  return block.nullifiers.flatMap(bytes => {
    const nullifier = bytesToHex(bytes);
    const record = ledger.unspent.get(nullifier);
    if (!record) return [];
    ledger.unspent.delete(nullifier);
    ledger.released.push(record);
    setSpentAt(record, BigInt(block.height));
    return [record];
  });
}

/** Applies the segment, and tells what it did to the wallet. If this throws, the ledger must not be committed. */
export function applySegment(ledger: Ledger, key: ViewingKey, { blocks, last, matches }: ScannedSegment): Activity[] {
  const activities: Activity[] = [];
  try {
    if (ledger.height < 0) stageEpoch(ledger);
    for (const block of blocks) {
      insertEmptyBlocks(ledger.tree, block.height - ledger.height - 1);
      const created = addCommitments(ledger, key, block, matches);
      const spent = spendNullifiers(ledger, block);
      ledger.height = block.height;
      if (block.epochRoot) {
        endEpoch(ledger.tree, block.epochRoot);
        stageEpoch(ledger);
      }
      if (!created.length && !spent.length) continue;
      for (const record of [...created, ...spent]) stage(ledger, putRecord(record));
      activities.push({ height: BigInt(block.height), created, spent });
    }
    insertEmptyBlocks(ledger.tree, last - ledger.height);
    ledger.height = last;
  } catch (error) {
    throw error instanceof SyncFailure ? error : badBlocks(`a block after ${ledger.height} that cannot be used`, error);
  }
  return activities;
}
