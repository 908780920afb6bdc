import { spentPositions } from '@gloam/protocol/plan';
import { idOf } from '@gloam/storage';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Candidate } from '../payments/once.ts';
import type { Records } from '../state/records.ts';

/** Wraps a plan as a new transaction that pays these rows of its payment. */
export function candidateOf(plan: TransactionPlan, { notes, swaps }: Records, rows = [0], origin?: string): Candidate {
  const claimed = plan.actions.flatMap(({ action }) => (action.case === 'swapClaim' ? action.value.position : []));
  const positions = new Set([...spentPositions(plan), ...claimed]);
  const spent = [...notes.values(), ...swaps.values()].filter(({ position }) => positions.has(position));
  return { key: crypto.randomUUID(), nullifiers: spent.map(({ nullifier }) => idOf(nullifier)), rows, origin, plan };
}
