import 'fake-indexeddb/auto';
import { fullViewingKeyOf, loadOfficial } from '@gloam/crypto-wasm';
import { CompactBlockService, SctService } from '@penumbra-zone/protobuf';
import { CompactBlockResponse } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import {
  AnchorByHeightResponse,
  SctFrontierResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { TransactionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { openDB } from 'idb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies, recordedWallets } from '../../../../test-support/vectors.ts';
import { treeFromBytes, treeToBytes } from './bytes.ts';
import { decodeFrontier, encodeFrontier } from './frontier.ts';
import { createTree, endBlock, endedRootOf, endEpoch, insert, insertBlock, rootOf, witness } from './tree.ts';

const recordedBlocks = () =>
  recordedReplies(CompactBlockService, 'CompactBlock').map(
    reply => CompactBlockResponse.fromBinary(reply).compactBlock,
  );

const commitmentOf = ({ statePayload: { value } }) =>
  (value.commitment ?? value.note?.noteCommitment ?? value.swap.commitment).inner;

/** The official scanner's notes and stored tree after the whole chain. */
async function scanOfficially(phrase, blocks) {
  const { ViewServer } = await loadOfficial();
  const names = `assets advice_notes spendable_notes swaps fmd_parameters app_parameters gas_prices epochs transactions
    full_sync_height auctions auction_outstanding_reserves tree_commitments tree_hashes tree_last_position
    tree_last_forgotten`.split(/\s+/);
  await openDB('official', 1, { upgrade: db => db.createObjectStore('advice_notes') });
  const server = await ViewServer.new(
    (await fullViewingKeyOf(phrase)).toBinary(),
    { hashes: [], commitments: [] },
    { name: 'official', version: 1, tables: Object.fromEntries(names.map(name => [name, name])) },
  );
  for (const block of blocks) await server.scan_block(block.toBinary(), false);
  const { sct_updates: updates, new_notes: notes } = server.flush_updates();
  return {
    notes: notes.map(note => SpendableNoteRecord.fromJson(note)),
    stored: {
      last_position: updates.set_position,
      hashes: updates.store_hashes,
      commitments: updates.store_commitments,
    },
  };
}

describe.skipIf(!haveVectors)('the commitment tree on the recorded chain', () => {
  it("reaches the chain's block roots, epoch roots and anchors, and writes the node's frontier byte for byte", () => {
    const anchors = recordedReplies(SctService, 'AnchorByHeight').map(reply =>
      AnchorByHeightResponse.fromBinary(reply),
    );
    const tree = createTree();
    for (const { height, statePayloads, blockRoot, epochRoot } of recordedBlocks()) {
      for (const payload of statePayloads) insert(tree, commitmentOf(payload), 'forget');
      endBlock(tree);
      if (statePayloads.length) expect(endedRootOf(tree)).toEqual(blockRoot.inner);
      if (epochRoot) {
        endEpoch(tree);
        expect(endedRootOf(tree)).toEqual(epochRoot.inner);
      }
      if (epochRoot || height % 50n === 0n) expect(rootOf(tree)).toEqual(anchors[Number(height)].anchor.inner);
    }

    const { compactFrontier, anchor } = SctFrontierResponse.fromBinary(recordedReplies(SctService, 'SctFrontier')[0]);
    expect(encodeFrontier(tree)).toEqual(compactFrontier);
    expect(rootOf(decodeFrontier(compactFrontier))).toEqual(anchor.inner);
  });

  it("gives the official module's witness for each note of a wallet", async () => {
    const blocks = recordedBlocks();
    const { notes, stored } = await scanOfficially(recordedWallets()[0].seedPhrase, blocks);
    // The official module gives a note of zero a made-up witness.
    const spends = notes.filter(({ note }) => note.value.amount.lo > 0n);
    const [randomizer, valueBlinding, proofBlindingR, proofBlindingS] = Array(4).fill(new Uint8Array(32));
    const plan = new TransactionPlan({
      transactionParameters: { fee: { amount: {} } },
      actions: spends.map(({ note, position }) => ({
        action: { case: 'spend', value: { note, position, randomizer, valueBlinding, proofBlindingR, proofBlindingS } },
      })),
    });
    const expected = WitnessData.fromBinary((await loadOfficial()).witness(plan.toBinary(), stored));

    const grown = createTree();
    const isOurs = commitment => notes.some(note => Buffer.compare(note.noteCommitment.inner, commitment) === 0);
    for (const { statePayloads, blockRoot, epochRoot } of blocks) {
      const commitments = statePayloads.map(commitmentOf);
      if (commitments.some(isOurs)) {
        for (const commitment of commitments) insert(grown, commitment, isOurs(commitment) ? 'keep' : 'forget');
        endBlock(grown);
      } else if (blockRoot) insertBlock(grown, blockRoot.inner);
      else endBlock(grown);
      if (epochRoot) endEpoch(grown, epochRoot.inner);
    }
    const tree = treeFromBytes(treeToBytes(grown));

    expect(rootOf(tree)).toEqual(expected.anchor.inner);
    expect(expected.stateCommitmentProofs.length).toBeGreaterThan(10);
    for (const proof of expected.stateCommitmentProofs) expect(witness(tree, proof.position)).toEqual(proof);
  });
});
