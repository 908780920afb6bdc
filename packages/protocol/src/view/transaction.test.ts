import { loadOfficial } from '@gloam/crypto-wasm';
import { typeRegistry } from '@penumbra-zone/protobuf';
import {
  Transaction,
  TransactionPerspective,
  TransactionSummary,
  TransactionView,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { beforeAll, describe, expect, test } from 'vitest';
import { haveVectors, recordedWallets } from '../../../../test-support/vectors.ts';
import { officialDatabase } from '../test-support/official-database.ts';
import { allTransactions, executedTransactions, recordedMetadata, walletRecords } from '../test-support/recorded.ts';
import { transactionId, viewTransaction } from './transaction.ts';

const hex = bytes => Buffer.from(bytes).toString('hex');
const sorted = list => list.map(message => message.toJsonString()).sort();
const actionsOf = (view, kind) =>
  view.bodyView.actionViews.flatMap(({ actionView }) => (actionView.case === kind ? actionView.value : []));

/** A copy of `json` with `change` applied to every object in it, innermost first. */
const rewrite = (json, change) =>
  JSON.parse(JSON.stringify(json), (key, value) => (typeof value === 'object' ? change(value, key) : value));

function contextOf({ key, notes, swaps, transactions }) {
  const assets = recordedMetadata();
  const claims = (transaction, nullifier) =>
    transaction.body.actions.some(
      ({ action }) => action.case === 'swapClaim' && nullifier.equals(action.value.body.nullifier),
    );
  return {
    key,
    metadataOf: assetId => assets.find(metadata => assetId.equals(metadata.penumbraAssetId)),
    noteByNullifier: nullifier => notes.find(record => nullifier.equals(record.nullifier))?.note,
    swapByCommitment: commitment => swaps.find(record => commitment.equals(record.swapCommitment)),
    swapByNullifier: nullifier => swaps.find(record => nullifier.equals(record.nullifier)),
    claimByNullifier: nullifier => transactions.filter(each => claims(each, nullifier)).map(transactionId)[0],
  };
}

describe.skipIf(!haveVectors)('on the recorded chain', () => {
  test('gives each transaction the id that the node gave it', () => {
    const executed = executedTransactions();
    expect(executed.length).toBeGreaterThan(50);
    for (const { transaction, hash } of executed) expect(hex(transactionId(transaction).inner)).toBe(hex(hash));
  });

  describe.each(recordedWallets())('as $name', wallet => {
    let official, records, context, viewed, own;

    beforeAll(async () => {
      official = await loadOfficial();
      records = await walletRecords(wallet);
      context = contextOf(records);
      const { notes, swaps, transactions, fvk } = records;
      const claims = transactions.filter(({ body }) => body.actions.some(({ action }) => action.case === 'swapClaim'));
      const infos = claims.map(transaction => new TransactionInfo({ id: transactionId(transaction), transaction }));
      const database = await officialDatabase({ assets: recordedMetadata(), notes, swaps, transactions: infos });
      viewed = [];
      for (const transaction of transactions) {
        const ours = viewTransaction(transaction, context);
        const listed = wallet.transactions.find(({ id }) => id === hex(ours.perspective.transactionId.inner));
        const theirs = await official
          .transaction_perspective_and_view(fvk.toBinary(), transaction.toBinary(), database)
          .then(
            ({ txp, txv }) => ({
              perspective: TransactionPerspective.fromBinary(txp),
              view: TransactionView.fromBinary(txv),
            }),
            error => ({ error }),
          );
        viewed.push({ transaction, listed, ours, theirs });
      }
      own = viewed.filter(({ listed }) => listed);
    });

    /**
     * The official viewer leaves some of the wallet's own addresses opaque: it files the view of an output's address
     * under the memo's return address. We decode them all, so its view is completed from its own address decoder.
     */
    function withAddressesDecoded(json) {
      const fvk = records.fvk.toBinary();
      const walletId = { inner: Buffer.from(official.get_wallet_id(fvk).subarray(2)).toString('base64') };
      return rewrite(json, value => {
        const address = value.opaque?.address;
        if (!address) return value;
        const index = official.get_index_by_address(
          fvk,
          Uint8Array.of(10, 80, ...Buffer.from(address.inner, 'base64')),
        );
        return index ? { decoded: { address, index, walletId } } : value;
      });
    }

    /** Drops what we show and the official viewer does not. Tests below cover each. */
    const withoutExtras = json =>
      rewrite(json, (value, key) => {
        if (key === 'positionOpenView') return (value.visible ?? value.opaque).action;
        if (key === 'actionLiquidityTournamentVote') return (value.visible ?? value.opaque).vote;
        if (key === 'opaque' && value.swap) return value.swap;
        return value;
      });

    test("views every transaction, its own or a stranger's, as the official module does", () => {
      expect(own).toHaveLength(wallet.transactions.length);
      for (const { ours, theirs, listed } of viewed) {
        if (theirs.error) {
          // It fails on someone else's swap claim, which we show as opaque.
          expect(listed).toBeUndefined();
          expect(actionsOf(ours.view, 'swapClaim')[0].swapClaimView.case).toBe('opaque');
        } else {
          expect(withoutExtras(ours.view.toJson({ typeRegistry }))).toEqual(
            withoutExtras(withAddressesDecoded(theirs.view.toJson({ typeRegistry }))),
          );
        }
      }
    });

    test('gives the perspective that the official module gives, less the keys that open nothing', () => {
      for (const { ours, theirs } of own) {
        const { perspective, view } = ours;
        const opened = [
          ...actionsOf(view, 'output').map(each => each.outputView),
          ...actionsOf(view, 'swap').map(each => each.swapView),
        ];
        expect(perspective.payloadKeys).toHaveLength(opened.filter(each => each.case === 'visible').length);
        expect(sorted(theirs.perspective.payloadKeys)).toEqual(expect.arrayContaining(sorted(perspective.payloadKeys)));
        for (const field of ['spendNullifiers', 'denoms']) {
          expect(sorted(perspective[field])).toEqual(expect.arrayContaining(sorted(theirs.perspective[field])));
        }
        for (const field of [
          'adviceNotes',
          'batchSwapOutputData',
          'creationTransactionIdsByNullifier',
          'nullificationTransactionIdsByCommitment',
        ]) {
          expect(sorted(perspective[field])).toEqual(sorted(theirs.perspective[field]));
        }
        expect(perspective.transactionId).toEqual(theirs.perspective.transactionId);
        expect(perspective.positionMetadataKey).toBeUndefined();
      }
    });

    test('summarizes a view as the official module does', async () => {
      for (const { ours } of viewed) {
        const theirs = TransactionSummary.fromBinary(await official.transaction_summary(ours.view.toBinary()));
        expect(ours.summary.toJson()).toEqual(theirs.toJson());
      }
    });

    test("finds pcli's memos", () => {
      for (const { ours, listed } of own) {
        expect(ours.view.bodyView.memoView?.memoView.value.plaintext?.text ?? '').toBe(listed.memo ?? '');
      }
    });

    test('shows the note behind a tournament vote, and the metadata of a position, only to their owner', () => {
      for (const { ours, listed } of viewed) {
        for (const vote of actionsOf(ours.view, 'actionLiquidityTournamentVote')) {
          const { note, vote: action } = vote.liquidityTournamentVote.value;
          expect(note?.value.valueView.value.amount).toEqual(listed && action.body.value.amount);
        }
        for (const { positionOpenView } of actionsOf(ours.view, 'positionOpenView')) {
          const sealed = positionOpenView.value.action.encryptedMetadata;
          const theirs =
            listed && sealed.length > 0
              ? official.decrypt_position_metadata(records.fvk.toBinary(), sealed)
              : undefined;
          expect(positionOpenView.value.metadata?.toBinary()).toEqual(theirs);
        }
      }
    });

    test('still shows a payment whose memo key the sender garbled', () => {
      const { transaction, ours } = own.find(({ listed }) => listed.memo);
      const garbled = Transaction.fromBinary(transaction.toBinary());
      for (const { action } of garbled.body.actions)
        if (action.case === 'output') action.value.body.wrappedMemoKey.fill(0);
      const { view, summary } = viewTransaction(garbled, context);
      expect(view.bodyView.memoView.memoView.case).toBe('opaque');
      expect(summary.effects.length).toBeGreaterThan(0);
      expect(summary).toEqual(ours.summary);
    });
  });

  test('meets all 25 kinds of action', () => {
    const kinds = allTransactions().flatMap(({ body }) => body.actions.map(({ action }) => action.case));
    expect(new Set(kinds).size).toBe(25);
  });
});
