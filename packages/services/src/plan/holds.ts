// Keeps two transactions from spending one note. Dapps plan again at each keystroke to quote a fee, and abandon those
// plans, so being planned is only a weak claim on a note. Being before the user, signed or broadcast is a firm one.
import { spentPositions } from '@gloam/protocol/plan/select-notes';
import { idOf } from '@gloam/storage/tables';
import { type Transaction, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Wallet } from '../wallet/wallet.ts';

/** A plan that nobody has asked to sign by then was only a quote. */
const PLANNED_MS = 60_000;

interface Holds {
  /** Plans know a note by its position, and transactions by its nullifier. */
  firm: Set<ReadonlySet<bigint | string>>;
  /** By position: which plan last picked the note, and when. */
  planned: Map<bigint, { order: number; at: number }>;
  /** How many plans have been made. */
  taken: number;
}

/** By database, which a narrowed wallet shares with the whole one. */
const byWallet = new WeakMap<Wallet['database'], Holds>();

function holdsOf(wallet: Wallet): Holds {
  const holds = byWallet.get(wallet.database) ?? { firm: new Set(), planned: new Map(), taken: 0 };
  byWallet.set(wallet.database, holds);
  return holds;
}

export const spentNullifiers = ({ body }: Transaction): string[] =>
  body?.actions.flatMap(({ action }) => (action.case === 'spend' ? idOf(action.value.body?.nullifier) : [])) ?? [];

/** Keeps the notes that `spender` spends out of every new plan, until the returned function is called. */
export function holdNotes(wallet: Wallet, spender: TransactionPlan | Transaction): () => void {
  const { firm } = holdsOf(wallet);
  const notes = new Set<bigint | string>(
    spender instanceof TransactionPlan ? spentPositions(spender) : spentNullifiers(spender),
  );
  firm.add(notes);
  return () => void firm.delete(notes);
}

/** Ends the hold that a signed plan keeps for its broadcast, once that has failed, so that it can be planned again at once. */
export async function releasePlanOf(wallet: Wallet, transaction: Transaction): Promise<void> {
  const nullifiers = new Set(spentNullifiers(transaction));
  // The hold soon ends by itself, and a failed read must not hide why the broadcast failed.
  const records = await wallet.records().catch(() => undefined);
  const spent = [...(records?.notes.values() ?? [])].filter(({ nullifier }) => nullifiers.has(idOf(nullifier)));
  const { firm } = holdsOf(wallet);
  for (const notes of firm) {
    if (notes.size === spent.length && spent.every(({ position }) => notes.has(position))) firm.delete(notes);
  }
}

/** A request's view of the other requests, from when it was made. */
export interface Turn {
  /** `held` notes must not be spent. `planned` ones are better left alone. `sent` is `PlanningState`'s. */
  standingOf: (note: SpendableNoteRecord, sent: ReadonlySet<string>) => 'free' | 'planned' | 'held';
  /** Claims the notes of a plan. Nothing may be awaited between reading standings and this, which keeps picks in series. */
  take: (plan: TransactionPlan) => void;
}

/** Call this as a request arrives. Whatever is picked from then on is held against it, since the two overlap. */
export function startTurn(wallet: Wallet): Turn {
  const holds = holdsOf(wallet);
  const takenBefore = holds.taken;
  for (const [position, { at }] of holds.planned) if (Date.now() - at > PLANNED_MS) holds.planned.delete(position);
  return {
    standingOf({ position, nullifier }, sent) {
      if (sent.has(idOf(nullifier))) return 'held';
      for (const notes of holds.firm) if (notes.has(position) || notes.has(idOf(nullifier))) return 'held';
      const picked = holds.planned.get(position);
      return !picked ? 'free' : picked.order > takenBefore ? 'held' : 'planned';
    },
    take(plan) {
      const picked = { order: ++holds.taken, at: Date.now() };
      for (const position of spentPositions(plan)) holds.planned.set(position, picked);
    },
  };
}
