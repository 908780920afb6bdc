import { filter, search } from '@gloam/protocol/history';
import { Download, History as HistoryIcon, ListFilter, SearchX } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { SearchBox } from '../components/search.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useContactNames } from '../data/contacts.ts';
import { count } from '../format.ts';
import { EntryList, useNotes } from './entry-list.tsx';
import { ExportDialog } from './export.tsx';
import { filterOf, Filters, NO_FILTER } from './filters.tsx';
import { MissingHistory } from './missing.tsx';
import { type History, useHistory } from './use-history.ts';

function Entries({ entries, isPartial }: History): ReactNode {
  const contacts = useContactNames();
  const notes = useNotes().data;
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState(NO_FILTER);
  const [showsFilters, setShowsFilters] = useState(false);
  const [isExporting, setExporting] = useState(false);
  const query = useDeferredValue(typed);
  const found = useMemo(
    () => search(filter(entries, filterOf(chosen)), query, contacts, notes),
    [entries, chosen, query, contacts, notes],
  );

  if (entries.length === 0) {
    return (
      <Empty icon={HistoryIcon} title="Nothing has happened yet">
        What you send, receive and earn will be listed here.
      </Empty>
    );
  }
  const total = `${count(entries.length)} ${entries.length === 1 ? 'entry' : 'entries'}`;
  const active = Object.values(chosen).filter(Boolean).length;
  return (
    <>
      <SearchBox label="Search memos, notes, contacts, ids" value={typed} onChange={setTyped} />
      <div className="row wide">
        <p className="muted small grow">
          {found === entries ? total : `${count(found.length)} of ${total}`}
          {isPartial && ' so far…'}
        </p>
        {active > 0 && (
          <button className="quiet" onClick={() => setChosen(NO_FILTER)}>
            Show all
          </button>
        )}
        <button className="quiet" aria-expanded={showsFilters} onClick={() => setShowsFilters(!showsFilters)}>
          <ListFilter />
          Filter
        </button>
        <button className="quiet" disabled={isPartial} onClick={() => setExporting(true)}>
          <Download />
          Export
        </button>
      </div>
      {showsFilters && <Filters entries={entries} value={chosen} onChange={setChosen} />}
      {found.length === 0 ? (
        <Empty icon={SearchX} title="Nothing matches" />
      ) : (
        <EntryList key={String(showsFilters)} entries={found} />
      )}
      {isExporting && (
        <ExportDialog
          all={entries}
          found={found}
          value={chosen}
          onChange={setChosen}
          isSearched={query.trim() !== ''}
          onClose={() => setExporting(false)}
        />
      )}
    </>
  );
}

function HistoryScreen(): ReactNode {
  return (
    <Page title="History">
      <MissingHistory />
      <Loaded query={useHistory()}>{history => <Entries {...history} />}</Loaded>
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/history', Component: HistoryScreen }];
