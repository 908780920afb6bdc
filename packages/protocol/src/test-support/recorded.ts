import {
  addressIndexOf,
  decryptNote,
  decryptSwap,
  fullViewingKeyOf,
  noteCommitment,
  nullifierOf,
  parseViewingKey,
  swapOutputNotes,
} from '@gloam/crypto-wasm';
import { AppService, CompactBlockService, ShieldedPoolService, TendermintProxyService } from '@penumbra-zone/protobuf';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord, SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { recordedReplies } from '../../../../test-support/vectors.ts';
import { transactionId } from '../view/transaction.ts';

const decoded = new Map();

function replies(service, name) {
  const method = service.methods[name];
  if (!decoded.has(method))
    decoded.set(
      method,
      recordedReplies(service, method.name).map(bytes => method.O.fromBinary(bytes)),
    );
  return decoded.get(method);
}

const base64 = bytes => Buffer.from(bytes).toString('base64');

/** Each transaction that a user sent, with its hash, and the JSON attributes of the events that it caused. */
export const executedTransactions = () =>
  replies(TendermintProxyService, 'getTx').map(({ tx, hash, height, txResult }) => ({
    transaction: Transaction.fromBinary(tx),
    hash,
    height,
    attribute: name => JSON.parse(Buffer.from(txResult.tags.find(tag => `${Buffer.from(tag.key)}` === name).value)),
  }));

/** Every transaction, the chain's own included. */
export const allTransactions = () => replies(AppService, 'transactionsByHeight').flatMap(reply => reply.transactions);

export const recordedBlocks = () => replies(CompactBlockService, 'compactBlock').map(reply => reply.compactBlock);

export const recordedMetadata = () =>
  replies(ShieldedPoolService, 'assetMetadataById').flatMap(reply => reply.denomMetadata ?? []);

/** The records that a wallet holds after syncing, made by opening just the commitments that pcli lists for it. */
export async function walletRecords(wallet) {
  const fvk = await fullViewingKeyOf(wallet.seedPhrase);
  const key = parseViewingKey(fvk);
  const transactions = allTransactions();
  const listed = new Map(wallet.notes.map(note => [note.commitment, note]));
  const opened = [];
  const swaps = [];

  for (const block of recordedBlocks()) {
    for (const { statePayload } of block.statePayloads) {
      if (statePayload.case !== 'note') continue;
      const payload = statePayload.value.note;
      if (listed.has(base64(payload.noteCommitment.inner))) opened.push(decryptNote(key, payload));
    }
  }

  for (const { transaction, height } of executedTransactions()) {
    for (const { action } of transaction.body.actions) {
      const swap = action.case === 'swap' && decryptSwap(key, action.value.body.payload);
      if (!swap) continue;
      const swapCommitment = action.value.body.payload.commitment;
      if (swaps.some(record => record.swapCommitment.equals(swapCommitment))) continue;
      const { position, outputData } = locateSwap(height, swapCommitment, swap.tradingPair);
      const nullifier = { inner: nullifierOf(key, position, swapCommitment.inner) };
      const source = { source: { case: 'transaction', value: { id: transactionId(transaction).inner } } };
      swaps.push(new SwapRecord({ swapCommitment, swap, position, nullifier, outputData, source }));
      opened.push(...swapOutputNotes(swap, outputData));
    }
  }

  const notes = opened.filter(Boolean).map(note => {
    const inner = noteCommitment(note);
    // pcli does not list a claim's empty output, nor the outputs of a swap that is still unclaimed.
    const { nullifier, position = 0 } = listed.get(base64(inner)) ?? { nullifier: base64(inner) };
    return new SpendableNoteRecord({
      noteCommitment: { inner },
      note,
      addressIndex: addressIndexOf(key, note.address),
      nullifier: { inner: Uint8Array.from(Buffer.from(nullifier, 'base64')) },
      position: BigInt(position),
      source: { source: { case: 'genesis', value: {} } },
    });
  });
  return { fvk, key, notes, swaps, transactions };
}

function locateSwap(height, commitment, pair) {
  const blocks = recordedBlocks().filter(block => block.height <= height);
  const block = blocks.find(each => each.height === height);
  const epochEnds = blocks.filter(each => each.epochRoot && each.height < height).map(each => each.height);
  const index = block.statePayloads.findIndex(({ statePayload }) =>
    statePayload.value.swap?.commitment.equals(commitment),
  );
  const blockInEpoch = height - epochEnds.reduce((a, b) => (a > b ? a : b), -1n) - 1n;
  return {
    position: (BigInt(epochEnds.length) << 32n) | (blockInEpoch << 16n) | BigInt(index),
    outputData: block.swapOutputs.find(batch => batch.tradingPair.equals(pair)),
  };
}
