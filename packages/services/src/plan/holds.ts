// Keeps two transactions from spending the same note. Dapps plan again at each keystroke to quote a fee, and abandon
// those plans, so a plan only reserves its notes softly. A transaction record reserves them firmly.
import { spentPositions } from '@gloam/protocol/plan';
import { idOf, type Intent } from '@gloam/storage';
import { sha256 } from '@noble/hashes/sha2.js';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { recordsIn } from '../payments/snapshot.ts';
import { isOnItsWay } from '../payments/stages.ts';
import type { Records } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** A plan that has not been submitted for signing after this long is assumed to have been a fee quote. */
const PLANNED_MS = 60_000;
const INTENTS_KEPT = 32;

export const hashOf = (plan: TransactionPlan): string => idOf({ inner: sha256(plan.toBinary()) });

/** Selects notes for one request, taking account of the other requests since it arrived. */
export interface NotePicker {
  /** Sorts the unspent notes. `held` ones must not be spent, and `planned` ones are better left alone. */
  sort: (records: Records) => Record<'free' | 'planned' | 'held', SpendableNoteRecord[]>;
  /**
   * Reserves the notes of a plan. Nothing may be awaited between `sort` and this, so that selections never interleave.
   */
  take: (plan: TransactionPlan, intent?: Intent) => void;
}

/**
 * Call this as a request arrives. Notes that other requests select from then on count as held, since they are
 * concurrent.
 */
export function startNotePicker({ holds, now }: OpenWallet): NotePicker {
  const takenBefore = holds.taken;
  for (const [position, { at }] of holds.planned) if (now() - at > PLANNED_MS) holds.planned.delete(position);
  return {
    sort({ notes, payments }) {
      const stored = recordsIn({ payments }).map(({ record }) => record);
      const holders = [...holds.unsigned, ...stored.filter(isOnItsWay)];
      const firm = new Set(holders.flatMap(({ nullifiers }) => nullifiers));
      const sorted: ReturnType<NotePicker['sort']> = { free: [], planned: [], held: [] };
      for (const note of notes.values()) {
        if (note.heightSpent !== 0n) continue;
        const picked = holds.planned.get(note.position);
        const isHeld = (firm.size > 0 && firm.has(idOf(note.nullifier))) || (picked && picked.order > takenBefore);
        if (isHeld) sorted.held.push(note);
        else if (picked) sorted.planned.push(note);
        else sorted.free.push(note);
      }
      return sorted;
    },
    take(plan, intent) {
      holds.taken++;
      const picked = { order: holds.taken, at: now() };
      for (const position of spentPositions(plan)) holds.planned.set(position, picked);
      if (intent) holds.intents.set(hashOf(plan), intent);
      for (const old of [...holds.intents.keys()].slice(0, -INTENTS_KEPT)) holds.intents.delete(old);
    },
  };
}
