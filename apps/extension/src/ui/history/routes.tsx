import type { Entry } from '@gloam/protocol/history/entry';
import { Download, History as HistoryIcon, SearchX } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { download } from '../components/download.ts';

import { Page } from '../components/page.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useContactNames } from '../data/contacts.ts';
import { count } from '../format.ts';
import { Details } from './details.tsx';
import { EntryList } from './entry-list.tsx';
import './history.css';
import { search } from '@gloam/protocol/history/search';
import { MissingHistory } from './missing.tsx';
import { type History, useHistory } from './use-history.ts';

async function exportCsv(entries: Entry[]): Promise<void> {
  const { toCsv } = await import('@gloam/protocol/history/csv');
  download('gloam-history.csv', toCsv(entries), 'text/csv');
}

function Entries({ entries, isPartial }: History): ReactNode {
  const contacts = useContactNames();
  const [typed, setTyped] = useState('');
  const [open, setOpen] = useState<Entry>();
  const query = useDeferredValue(typed);
  const found = useMemo(() => search(entries, query, contacts), [entries, query, contacts]);
  if (entries.length === 0) {
    return (
      <Empty icon={HistoryIcon} title="Nothing has happened yet">
        What you send, receive and earn will be listed here.
      </Empty>
    );
  }
  const total = `${count(entries.length)} ${entries.length === 1 ? 'entry' : 'entries'}`;
  return (
    <>
      <input
        type="search"
        aria-label="Search"
        placeholder="Search memos, assets, contacts, ids"
        autoComplete="off"
        spellCheck={false}
        value={typed}
        onChange={event => setTyped(event.target.value)}
      />
      <div className="row spread">
        <p className="muted small">
          {found === entries ? total : `${count(found.length)} of ${total}`}
          {isPartial && ' so far…'}
        </p>
        <button className="quiet" disabled={isPartial || found.length === 0} onClick={() => void exportCsv(found)}>
          <Download />
          Export CSV
        </button>
      </div>
      {found.length === 0 ? (
        <Empty icon={SearchX} title="Nothing matches" />
      ) : (
        <EntryList entries={found} onOpen={setOpen} />
      )}
      {open && <Details entry={open} onClose={() => setOpen(undefined)} />}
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
