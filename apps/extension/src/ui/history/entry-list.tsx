import { displayName } from '@gloam/protocol/display-text';
import type { Entry, EntryKind } from '@gloam/protocol/history/entry';
import { useWindowVirtualizer } from '@tanstack/react-virtual';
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
import { type ReactNode, useCallback, useState } from 'react';
import { shortAddress, useContactNames } from '../data/contacts.ts';
import { whenOf } from './when.ts';

const ROW_HEIGHT = 62;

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

function Row({ entry, payee, onOpen }: { entry: Entry; payee?: string; onOpen: (entry: Entry) => void }): ReactNode {
  const Icon = ICONS[entry.kind];
  return (
    <button className="item" onClick={() => onOpen(entry)}>
      <span className="item-icon">
        <Icon />
      </span>
      <span className="item-text">
        <span className="item-title">{entry.text}</span>
        <span className="muted small clip">
          {whenOf(entry)}
          {entry.isOutline && ' · not fetched'}
          {payee && ` · to ${payee}`}
        </span>
        {entry.memo && <span className="muted small clip">Memo: {displayName(entry.memo)}</span>}
      </span>
    </button>
  );
}

/** Only the rows in view exist, so its length does not slow scrolling. */
export function EntryList({ entries, onOpen }: { entries: Entry[]; onOpen: (entry: Entry) => void }): ReactNode {
  const contacts = useContactNames();
  const [list, setList] = useState<HTMLElement | null>(null);
  const top = list?.offsetTop ?? 0;
  const rows = useWindowVirtualizer({
    count: entries.length,
    estimateSize: () => ROW_HEIGHT,
    getItemKey: useCallback((i: number) => entries[i]!.key, [entries]),
    overscan: 6,
    scrollMargin: top,
  });
  const payeeOf = ({ recipients: [only, ...others] }: Entry): string | undefined =>
    only && others.length === 0 ? (contacts.get(only.address) ?? shortAddress(only.address)) : undefined;
  return (
    <ul ref={setList} className="entries" aria-label="Entries" style={{ height: rows.getTotalSize() }}>
      {rows.getVirtualItems().map(({ key, index, start }) => (
        <li
          key={key}
          ref={rows.measureElement}
          data-index={index}
          aria-posinset={index + 1}
          aria-setsize={entries.length}
          style={{ transform: `translateY(${start - top}px)` }}
        >
          <Row entry={entries[index]!} payee={payeeOf(entries[index]!)} onOpen={onOpen} />
        </li>
      ))}
    </ul>
  );
}
