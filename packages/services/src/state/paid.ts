import { openOutput } from '@gloam/crypto-wasm/payload-keys';
import { formatAddress } from '@gloam/protocol/address';
import { fromAmount } from '@gloam/protocol/amount';
import { assetKey } from '@gloam/protocol/assets';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Records } from './records.ts';
import { isOnItsWay } from './stages.ts';
import type { OpenWallet } from './wallet.ts';

/** Each takes some curve arithmetic to open, and the popup waits for the first pass. */
const RECENT_TRANSACTIONS = 200;

const opened = new WeakMap<Transaction, string[]>();
const payments = new WeakMap<Transaction, Awaited<ReturnType<typeof paymentsAfter>>>();

function payeesOf(transaction: Transaction, { viewingKey }: OpenWallet, { notes }: Records): string[] {
  const payees =
    opened.get(transaction) ??
    (transaction.body?.actions ?? []).flatMap(({ action }) => {
      if (action.case === 'ics20Withdrawal') return action.value.destinationChainAddress;
      const body = action.case === 'output' ? action.value.body : undefined;
      if (!body || notes.has(idOf(body.notePayload?.noteCommitment))) return [];
      const address = openOutput(viewingKey, body)?.note.address;
      return address ? formatAddress(address) : [];
    });
  opened.set(transaction, payees);
  return payees;
}

/** Whom the wallet's latest transactions paid. One that it only received does not count: anyone can send dust. */
export async function recentlyPaid(wallet: OpenWallet): Promise<Set<string>> {
  const transactions = await wallet.transactions();
  const records = await wallet.records();
  const spent = new Set([...records.notes.values()].flatMap(note => (note.heightSpent ? idOf(note.nullifier) : [])));
  const isSent = ({ transaction }: TransactionInfo) =>
    transaction?.body?.actions.some(
      ({ action }) => action.case === 'spend' && spent.has(idOf(action.value.body?.nullifier)),
    );
  const latest = [...transactions.values()].filter(isSent).sort((a, b) => Number(b.height - a.height));
  return new Set(
    latest
      .slice(0, RECENT_TRANSACTIONS)
      .flatMap(({ transaction }) => (transaction ? payeesOf(transaction, wallet, records) : [])),
  );
}

/** What the wallet paid, to anyone, in the blocks after `height`. Amounts are base units in decimal. */
export async function paymentsAfter(
  wallet: OpenWallet,
  height: bigint,
): Promise<{ address: string; asset: string; amount: string }[]> {
  const [transactions, { notes }] = [await wallet.transactions(), await wallet.records()];
  const spent = new Set([...notes.values()].flatMap(note => (note.heightSpent > height ? idOf(note.nullifier) : [])));
  return [...transactions.values()].flatMap(({ transaction }) => {
    const actions = (transaction?.body?.actions ?? []).map(({ action }) => action);
    if (!actions.some(action => action.case === 'spend' && spent.has(idOf(action.value.body?.nullifier)))) return [];
    const read = () =>
      actions.flatMap(action => {
        const note =
          action.case === 'output' && action.value.body && openOutput(wallet.viewingKey, action.value.body)?.note;
        if (!note) return [];
        return {
          address: formatAddress(note.address!),
          asset: assetKey(note.value?.assetId),
          amount: String(fromAmount(note.value?.amount)),
        };
      });
    return payments.get(transaction!) ?? payments.set(transaction!, read()).get(transaction!)!;
  });
}

/** Whom a record pays, here or on another chain. */
export function payeesOfRecord(
  { plan, transaction }: TransactionRecord,
  wallet: OpenWallet,
  records: Records,
): string[] {
  if (!plan) return transaction ? payeesOf(transaction, wallet, records) : [];
  return plan.actions.flatMap(({ action }) => {
    if (action.case === 'ics20Withdrawal') return action.value.destinationChainAddress;
    return action.case === 'output' && action.value.destAddress ? formatAddress(action.value.destAddress) : [];
  });
}

/** Whom the transactions pay that are signed, and are not yet in a block. */
export async function beingPaid(wallet: OpenWallet): Promise<Set<string>> {
  const records = await wallet.records();
  return new Set(
    [...records.transactionRecords.values()]
      .filter(isOnItsWay)
      .flatMap(record => payeesOfRecord(record, wallet, records)),
  );
}
