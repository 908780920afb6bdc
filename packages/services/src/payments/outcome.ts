// Works out from the scan what became of a transaction that has left the wallet. The validators sign the commitment
// tree, but not the nullifiers in a compact block, nor a block's transactions as a node serves them. Those are only the
// node's claims.
import { addressIndexOf, noteCommitment, swapCommitment, swapOutputNotes, type ViewingKey } from '@gloam/crypto-wasm';
import { fromAmount, nullifiersIn } from '@gloam/protocol';
import { idOf, type TransactionRecord } from '@gloam/storage';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  Note,
  type OutputPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Transaction, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Outcome } from './events.ts';
import { recordsIn, type Snapshot, spentAt } from './snapshot.ts';
import { conflicts, hasEnded, isOutstanding, type Outstanding } from './stages.ts';

/**
 * Whether a transaction does what the record was signed for. A signature covers the effects and not the proofs, so a
 * site can build one plan into transactions with different ids.
 */
export function hasEffectOf(record: TransactionRecord, transaction: Transaction): boolean {
  if (record.stage === 'signing' || hasEnded(record)) return false;
  const signatureIn = (given?: Transaction) =>
    given?.body?.actions.flatMap(({ action }) => (action.case === 'spend' ? idOf(action.value.authSig) : []))[0];
  const [planned] = record.authorization?.spendAuths ?? [];
  const own = planned ? idOf(planned) : signatureIn(record.stage === 'signed' ? undefined : record.transaction);
  const spent = new Set(nullifiersIn(transaction));
  return (
    record.nullifiers.length > 0 &&
    record.nullifiers.every(nullifier => spent.has(nullifier)) &&
    signatureIn(transaction) === own
  );
}

const noteOf = (output: OutputPlan): Note => new Note({ ...output, address: output.destAddress });

function readOwnCommitments({ actions }: TransactionPlan, key: ViewingKey): string[] {
  const isFound = (note: Note) => fromAmount(note.value?.amount) > 0n && addressIndexOf(key, note.address);
  return actions
    .flatMap(({ action: { case: kind, value } }) => {
      if (kind === 'swap') return [swapCommitment(value.swapPlaintext!)];
      if (kind === 'output') return [noteOf(value)].filter(isFound).map(noteCommitment);
      // Every claim of a swap creates the same notes, so they identify only a plan that does nothing else.
      if (kind !== 'swapClaim' || actions.length > 1) return [];
      return swapOutputNotes(value.swapPlaintext!, value.outputData!).filter(isFound).map(noteCommitment);
    })
    .map(bytesToHex);
}

const owned = new WeakMap<TransactionPlan, string[]>();

/** The notes and swaps that the wallet's scan finds if the plan lands. */
function ownCommitments({ plan }: TransactionRecord, { viewingKey }: Snapshot): string[] {
  if (!plan) return [];
  if (!owned.has(plan)) owned.set(plan, readOwnCommitments(plan, viewingKey));
  return owned.get(plan)!;
}

/** The commitments of a transaction's outputs. No other plan has them, and no node can change one and leave it readable. */
export const outputsIn = ({ body }: Transaction): string[] =>
  (body?.actions ?? []).flatMap(({ action }) =>
    action.case === 'output' ? idOf(action.value.body?.notePayload?.noteCommitment) : [],
  );

const outputs = new WeakMap<TransactionPlan, string[]>();

/** `outputsIn` for a stored transaction. */
export function outputsOf(record: TransactionRecord): string[] {
  const { plan } = record;
  if (!plan) return 'transaction' in record && record.transaction ? outputsIn(record.transaction) : [];
  if (!outputs.has(plan)) {
    const planned = plan.actions.flatMap(({ action }) => (action.case === 'output' ? action.value : []));
    outputs.set(
      plan,
      planned.map(output => bytesToHex(noteCommitment(noteOf(output)))),
    );
  }
  return outputs.get(plan)!;
}

/** The id of the transaction that made a note, once the wallet's history has it. */
function sourceTransactionOf(note?: SpendableNoteRecord): string | undefined {
  const source = note?.source?.source;
  return source?.case === 'transaction' && source.value.id.length > 0 ? bytesToHex(source.value.id) : undefined;
}

/**
 * Whether another transaction may have created this note. A site knows its plan, so it could create one of the plan's
 * notes by itself, or put that note in a second plan too.
 */
function mayBeOthersNote(record: TransactionRecord, note: SpendableNoteRecord, snapshot: Snapshot): boolean {
  if (!record.nullifiers.every(nullifier => spentAt(nullifier, snapshot) === Number(note.heightCreated))) return true;
  const sourceId = sourceTransactionOf(note);
  if (sourceId !== undefined && !('id' in record && record.id === sourceId)) return true;
  return recordsIn(snapshot).some(
    ({ record: other }) =>
      other.key !== record.key && other.stage !== 'dead' && outputsOf(other).includes(idOf(note.noteCommitment)),
  );
}

/**
 * The height at which the scan found one of the plan's own notes. A swap does not count, since its height is only the
 * node's claim.
 */
export function commitmentHeight(record: TransactionRecord, snapshot: Snapshot): number | undefined {
  const commitments = record.plan ? ownCommitments(record, snapshot) : outputsOf(record);
  const [found] = commitments.flatMap(id => snapshot.notes.get(id) ?? []);
  if (!found) return undefined;
  const isKnownOutside = record.origin !== undefined || !record.plan;
  return isKnownOutside && mayBeOthersNote(record, found, snapshot) ? undefined : Number(found.heightCreated);
}

/** Every claim of a swap creates the same notes, so only the notes' source shows which claim landed. */
function mayBeAnotherClaim(record: Outstanding, snapshot: Snapshot): boolean {
  if (!record.plan?.actions.every(({ action }) => action.case === 'swapClaim')) return false;
  return !ownCommitments(record, snapshot).some(id => sourceTransactionOf(snapshot.notes.get(id)) === record.id);
}

/** The transaction's outcome, if the wallet can prove it without asking a node. */
export function knownOutcome(record: Outstanding, snapshot: Snapshot): Outcome | undefined {
  const others = recordsIn(snapshot).flatMap(each =>
    each.record.key !== record.key && conflicts(each.record, record) ? each.record : [],
  );
  const winner = others.find(other => other.stage === 'paid');
  if (winner) {
    const nullifier = record.nullifiers.find(each => winner.nullifiers.includes(each))!;
    return { is: 'outspent', nullifier, height: winner.height };
  }
  // A site can put one commitment in two plans, so for a site's transaction the proof of the spent note is preferred.
  const isOffered = (each: TransactionRecord) => isOutstanding(each) && each.nodes.length > 0;
  if (record.origin && (isOffered(record) || others.some(other => other.stage === 'in block' && isOffered(other))))
    return undefined;
  const height = commitmentHeight(record, snapshot);
  if (height === undefined || height > (snapshot.provenHeight ?? -1) || !record.id) return undefined;
  return mayBeAnotherClaim(record, snapshot) ? undefined : { is: 'paid', id: record.id, height };
}

/** Whether the scan contradicts a transaction's proved outcome, which means that a node served false blocks. */
export function contradictsScan(record: TransactionRecord, snapshot: Snapshot): boolean {
  const isScanned = (height: number) => height <= (snapshot.height ?? -1n);
  const differs = (nullifier: string, height: number) => (spentAt(nullifier, snapshot) ?? height) !== height;
  if (record.stage === 'paid') {
    const { nullifiers, height } = record;
    if (!isScanned(height) || !nullifiers.some(nullifier => spentAt(nullifier, snapshot) !== undefined)) return false;
    const isHidden = (id: string) => !snapshot.notes.has(id) && !snapshot.swaps.has(id);
    return nullifiers.some(nullifier => differs(nullifier, height)) || ownCommitments(record, snapshot).some(isHidden);
  }
  if (record.stage === 'dead' && record.outspent)
    return isScanned(record.outspent.height) && differs(record.outspent.nullifier, record.outspent.height);
  if (!('unspentAt' in record) || !record.unspentAt) return false;
  const seen = spentAt(record.unspentAt.nullifier, snapshot);
  return !!seen && seen <= record.unspentAt.height;
}
