// A payment's amounts, payee and memo, by which the user recognizes it.
import {
  assetKey,
  canonicalAssetId,
  fromAmount,
  isReceipt,
  type MetadataLookup,
  type Quantity,
  quantityOf,
} from '@gloam/protocol';
import { accountOf } from '@gloam/protocol/portfolio';
import type { Payment, TransactionRecord } from '@gloam/storage';
import { type Amount, assetIdOf, contentsOf, payeeOf } from './contents.ts';
import { notesOf, type Snapshot } from './snapshot.ts';
import { isCancellation } from './stages.ts';

export interface NamingContext extends Snapshot {
  metadataOf: MetadataLookup;
}

export interface Subject {
  /** What each account pays: a list's total, or else the amount with its fee. */
  leaves: { account: number; value: Quantity }[];
  /** The recipient's address, if there is only one. */
  payee?: string;
  memo: string;
}

function flowsOf(record: TransactionRecord, context: Snapshot): Amount[] {
  const spent = notesOf(record, context).map(each => ({
    account: accountOf(each),
    assetId: canonicalAssetId(each.note?.value?.assetId),
    amount: fromAmount(each.note?.value?.amount),
  }));
  const received = contentsOf(record, context.viewingKey).received.map(note => ({ ...note, amount: -note.amount }));
  return [...spent, ...received];
}

function leavesOf(flows: Amount[], metadataOf: MetadataLookup): Subject['leaves'] {
  const net = new Map<string, Amount>();
  for (const flow of flows) {
    const place = `${flow.account} ${assetKey(flow.assetId)}`;
    net.set(place, { ...flow, amount: flow.amount + (net.get(place)?.amount ?? 0n) });
  }
  return [...net.values()]
    .filter(({ amount, assetId }) => amount > 0n && !isReceipt(metadataOf(assetId)))
    .map(({ account, assetId, amount }) => ({ account, value: quantityOf(amount, assetId, metadataOf) }));
}

const onlyOf = (addresses: string[]): string | undefined => (new Set(addresses).size === 1 ? addresses[0] : undefined);

export function subjectOf({ intent, transactions }: Payment, context: NamingContext): Subject {
  if (intent.kind === 'list') {
    const { account, rows, memo } = intent;
    const flows = rows.map(row => ({ account, assetId: assetIdOf(row), amount: BigInt(row.amount) }));
    return { leaves: leavesOf(flows, context.metadataOf), payee: onlyOf(rows.map(({ address }) => address)), memo };
  }
  const paying = transactions.filter(each => !isCancellation(each));
  const record = paying.find(({ stage }) => stage === 'paid') ?? paying.at(-1) ?? transactions.at(-1)!;
  const { items, memo } = contentsOf(record, context.viewingKey);
  const payee = onlyOf(items.flatMap(item => payeeOf(item) ?? []));
  return { leaves: leavesOf(flowsOf(record, context), context.metadataOf), payee, memo };
}
