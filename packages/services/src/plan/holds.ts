// Keeps two transactions from spending one note. Dapps plan again at each keystroke to quote a fee, and abandon those
// plans, so being planned is only a weak claim on a note. Being before the user, signed or broadcast is a firm one.
import { idOf } from '@gloam/storage/tables';
import { type Transaction, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../call.ts';
import type { Wallet } from '../wallet/wallet.ts';

/** A plan that nobody has asked to sign by then was only a quote. */
const PLANNED_MS = 60_000;

interface Holds {
  /** Plans know a note by its position, and transactions by its nullifier. */
  firm: Set<ReadonlySet<bigint | string>>;
  /** By position: which turn last picked the note, and when. */
  planned: Map<bigint, { turn: number; at: number }>;
  turnsEnded: number;
  queue: Promise<unknown>;
}

const byWallet = new WeakMap<Wallet, Holds>();

function holdsOf(wallet: Wallet): Holds {
  const holds = byWallet.get(wallet) ?? {
    firm: new Set(),
    planned: new Map(),
    turnsEnded: 0,
    queue: Promise.resolve(),
  };
  byWallet.set(wallet, holds);
  return holds;
}

export const spentPositions = ({ actions }: TransactionPlan): bigint[] =>
  actions.flatMap(({ action }) => (action.case === 'spend' ? action.value.position : []));

const spentNullifiers = ({ body }: Transaction): string[] =>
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

/** `held` notes must not be spent. `planned` ones are better left alone. */
export type StandingOf = (note: SpendableNoteRecord) => 'free' | 'planned' | 'held';

/** Runs `plan` after every earlier request. What a request picks is held against all that overlapped it. */
export function planInTurn<Plans extends TransactionPlan[]>(
  { wallet, signal }: WalletCall,
  plan: (standingOf: StandingOf) => Promise<Plans>,
): Promise<Plans> {
  const holds = holdsOf(wallet);
  const endedBeforeAsking = holds.turnsEnded;
  const standingOf: StandingOf = ({ position, nullifier }) => {
    for (const notes of holds.firm) if (notes.has(position) || notes.has(idOf(nullifier))) return 'held';
    const picked = holds.planned.get(position);
    return !picked ? 'free' : picked.turn > endedBeforeAsking ? 'held' : 'planned';
  };

  const done = holds.queue.then(async () => {
    signal.throwIfAborted();
    for (const [position, { at }] of holds.planned) if (Date.now() - at > PLANNED_MS) holds.planned.delete(position);
    const plans = await plan(standingOf);
    signal.throwIfAborted();
    const picked = { turn: ++holds.turnsEnded, at: Date.now() };
    for (const position of plans.flatMap(spentPositions)) holds.planned.set(position, picked);
    return plans;
  });
  holds.queue = done.catch(() => undefined);
  return done;
}
