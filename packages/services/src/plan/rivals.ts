// A node can keep a transaction back, or say that it refused it, and release it later. An expiry height would end that,
// but it is public and other wallets set none. So the account's next transaction spends one of the same notes, and the
// chain takes only one of the two.
import { fromAmount } from '@gloam/protocol/amount';
import { STAKING_TOKEN_ID } from '@gloam/protocol/assets';
import { GloamError } from '@gloam/protocol/errors';
import { ownIndex } from '@gloam/protocol/plan/read';
import { spentPositions } from '@gloam/protocol/plan/select-notes';
import { StalePlan } from '@gloam/protocol/plan/stale';
import { accountOf } from '@gloam/protocol/portfolio/holdings';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { payeesOfRecord } from '../state/paid.ts';
import type { Records } from '../state/records.ts';
import { rivalsIn } from '../state/stages.ts';
import type { OpenWallet } from '../state/wallet.ts';

type Rival = ReturnType<typeof rivalsIn>[number];

export function replaces(plan: TransactionPlan, { notes }: Rival): boolean {
  const spent = new Set(spentPositions(plan));
  return notes.some(({ position }) => spent.has(position));
}

export const inDoubt = (records: Records): Rival[] =>
  rivalsIn(records).filter(({ record }) => record.stage === 'in doubt');

/** The largest of the staking token if there is one, since it can pay the fee too. */
export function bestToSpend(notes: SpendableNoteRecord[]): SpendableNoteRecord | undefined {
  const worth = ({ note }: SpendableNoteRecord) =>
    STAKING_TOKEN_ID.equals(note?.value?.assetId) ? fromAmount(note?.value?.amount) : 0n;
  return notes.toSorted((a, b) => Number(worth(b) - worth(a)))[0];
}

/** Throws if a plan pays from an account whose transaction is in doubt, and could land beside that. */
export function checkReplaces(plan: TransactionPlan, { viewingKey }: OpenWallet, records: Records): void {
  const unreplaced = inDoubt(records).filter(rival => !replaces(plan, rival));
  const staysHere = ({ action }: TransactionPlan['actions'][number]) =>
    action.case === 'spend' ||
    (action.case === 'output' && ownIndex(viewingKey, action.value.destAddress!) !== undefined);
  if (unreplaced.length === 0 || plan.actions.every(staysHere)) return;
  const spent = new Set(spentPositions(plan));
  const payers = new Set([...records.notes.values()].filter(({ position }) => spent.has(position)).map(accountOf));
  if (unreplaced.some(({ notes }) => notes.some(note => payers.has(accountOf(note))))) {
    throw new StalePlan('An earlier transaction from this account is in doubt, and this plan does not replace it.');
  }
}

/** Throws if a plan from another account pays someone whom a transaction in doubt pays. Only the user may read why. */
export function checkPaysOnce(
  plan: TransactionPlan,
  payees: ReadonlySet<string>,
  wallet: OpenWallet,
  records: Records,
): void {
  const rival = inDoubt(records).find(
    each => !replaces(plan, each) && payeesOfRecord(each.record, wallet, records).some(payee => payees.has(payee)),
  );
  if (!rival) return;
  const account = `account ${accountOf(rival.notes[0]!)}`;
  throw new GloamError(
    'invalid_argument',
    `A payment to the same address from ${account} is in doubt, so both could be paid. Pay from ${account}, or first cancel that one on Home.`,
  );
}
