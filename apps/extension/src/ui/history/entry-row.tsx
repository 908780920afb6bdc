import { displayName, formatValue, type Quantity, showShort, signed, unitOf } from '@gloam/protocol';
import { type Entry, type EntryKind, flowsIn } from '@gloam/protocol/history';
import { tokenOf } from '@gloam/protocol/portfolio';
import {
  ArrowDownLeft,
  ArrowLeftRight,
  ArrowUpRight,
  ChartCandlestick,
  Gift,
  Globe,
  Landmark,
  type LucideIcon,
  Repeat2,
  Sprout,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { useAccountName } from '../data/accounts.ts';
import { useContactNames } from '../data/contacts.ts';
import { plural } from '../format.ts';
import { timeOfDay } from './when.ts';

const ICONS: Record<EntryKind, LucideIcon> = {
  sent: ArrowUpRight,
  received: ArrowDownLeft,
  moved: Repeat2,
  swap: ArrowLeftRight,
  stake: Sprout,
  market: ChartCandlestick,
  governance: Landmark,
  ibc: Globe,
  reward: Gift,
};
const MOST_AMOUNTS = 2;

/** A short title if the amounts beside it say the rest, and otherwise the entry's whole sentence. */
function titleOf(entry: Entry, nameOf: (address: string) => string, accountName: (account: number) => string): string {
  const { kind, recipients, changes, isOutline, text } = entry;
  const payees = [...new Set(recipients.map(({ address }) => address))];
  const { sent, received } = flowsIn(entry);
  if (isOutline) return text;
  if (kind === 'sent')
    return `Sent to ${payees.length === 1 ? nameOf(payees[0]!) : plural(payees.length, 'recipient')}`;
  if (kind === 'received' && changes.length > 0 && entry.transactionId) return 'Received';
  if (kind === 'received' && entry.height === 0n) return 'Held at genesis';
  if (kind === 'swap' && sent.length === 1 && received.length === 1 && payees.length === 0) {
    return `Swapped ${unitOf(sent[0]!).name} for ${unitOf(received[0]!).name}`;
  }
  const arrival = kind === 'moved' ? changes.find(({ amount }) => amount > 0n) : undefined;
  return arrival ? `Moved to ${accountName(arrival.account)}` : text;
}

function amountsOf(entry: Entry): { value: Quantity; text: (show: typeof formatValue) => string }[] {
  const { sent, received } = flowsIn(entry);
  const moved = entry.kind === 'moved' ? entry.changes.filter(({ amount }) => amount > 0n) : [];
  // Delegation and unbonding tokens are left out, since the sentence already gives the stake in UM.
  const net = [...received, ...sent.map(value => ({ ...value, amount: -value.amount }))].filter(
    ({ metadata }) => !tokenOf(metadata?.base),
  );
  return [
    ...net.map(value => ({ value, text: (show: typeof formatValue) => signed(value, show) })),
    ...moved.map(value => ({ value: { ...value, amount: 0n }, text: (show: typeof formatValue) => show(value) })),
  ];
}

interface EntryRowProps {
  entry: Entry;
  isVerified: boolean;
  note?: string;
  /** Whether the wallet has several accounts. */
  namesAccount: boolean;
  onOpen: () => void;
}

export function EntryRow({ entry, isVerified, note, namesAccount, onOpen }: EntryRowProps): ReactNode {
  const contacts = useContactNames();
  const accountName = useAccountName();
  const Icon = ICONS[entry.kind];
  const amounts = amountsOf(entry);
  const account = (entry.fees[0] ?? entry.changes[0])?.account;
  const details = [
    timeOfDay(entry),
    entry.isOutline && 'not fetched',
    namesAccount && account !== undefined && accountName(account),
  ];
  const title = titleOf(entry, address => contacts.get(address) ?? `…${address.slice(-8)}`, accountName);
  return (
    <button className="item" onClick={onOpen}>
      <span className="item-icon">
        <Icon />
      </span>
      <span className="item-text">
        <span className="item-title">{title === entry.text ? <Money>{title}</Money> : title}</span>
        <span className="muted small clip">{details.filter(Boolean).join(' · ')}</span>
        {!isVerified && <span className="warn small">Not verified yet</span>}
        {entry.memo && <span className="muted small clip">Memo: {displayName(entry.memo)}</span>}
        {note && <span className="small clip">Note: {displayName(note)}</span>}
      </span>
      <span className="item-value">
        {amounts.slice(0, MOST_AMOUNTS).map(({ value, text }, i) => (
          <span key={i} className={i > 0 ? 'muted small' : `amount ${value.amount > 0n ? 'good' : ''}`}>
            <Money exact={text(formatValue)}>{text(showShort)}</Money>
          </span>
        ))}
        {amounts.length > MOST_AMOUNTS && <span className="muted small">and {amounts.length - MOST_AMOUNTS} more</span>}
      </span>
    </button>
  );
}
