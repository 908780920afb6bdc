import type { Entry } from '@gloam/protocol/history';
import type { UseQueryResult } from '@tanstack/react-query';
import { useWindowVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useCallback, useState } from 'react';
import { command } from '../commands.ts';
import { useAccounts } from '../data/accounts.ts';
import { useRead } from '../data/read.ts';
import { Details } from './details.tsx';
import { EntryRow } from './entry-row.tsx';
import { useIsVerified } from './use-is-verified.ts';
import { dayOf } from './when.ts';
import './history.css';

const ROW_HEIGHT = 62;

export const useNotes = (): UseQueryResult<Record<string, string>> => useRead(['notes'], () => command('notes', {}));

/** Entries grouped by day. Only the rows in view are rendered, so a long list does not slow scrolling. */
export function EntryList({ entries, label = 'Entries' }: { entries: Entry[]; label?: string }): ReactNode {
  const notes = useNotes();
  const namesAccount = useAccounts().length > 1;
  const isVerified = useIsVerified();
  const [list, setList] = useState<HTMLElement | null>(null);
  const [openKey, setOpenKey] = useState<string>();
  const open = openKey && entries.find(({ key }) => key === openKey);
  const top = list?.offsetTop ?? 0;
  const rows = useWindowVirtualizer({
    count: entries.length,
    estimateSize: () => ROW_HEIGHT,
    getItemKey: useCallback((i: number) => entries[i]!.key, [entries]),
    overscan: 6,
    scrollMargin: top,
  });
  return (
    <>
      <ul ref={setList} className="entries" aria-label={label} style={{ height: rows.getTotalSize() }}>
        {rows.getVirtualItems().map(({ key, index, start }) => {
          const entry = entries[index]!;
          const newer = entries[index - 1];
          const day = dayOf(entry);
          return (
            <li
              key={key}
              ref={rows.measureElement}
              data-index={index}
              aria-posinset={index + 1}
              aria-setsize={entries.length}
              style={{ transform: `translateY(${start - top}px)` }}
            >
              {(!newer || dayOf(newer) !== day) && <h2>{day}</h2>}
              <EntryRow
                entry={entry}
                namesAccount={namesAccount}
                isVerified={isVerified(entry)}
                note={notes.data?.[entry.key]}
                onOpen={() => setOpenKey(entry.key)}
              />
            </li>
          );
        })}
      </ul>
      {open && (
        <Details
          entry={open}
          isVerified={isVerified(open)}
          note={notes.data?.[open.key] ?? ''}
          onNoted={() => notes.refetch()}
          onClose={() => setOpenKey(undefined)}
        />
      )}
    </>
  );
}
