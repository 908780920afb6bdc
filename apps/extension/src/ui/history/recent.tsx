import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { Card } from '../components/screen.tsx';
import { EntryList } from './entry-list.tsx';
import { useHistory } from './use-history.ts';

const SHOWN = 8;

/** The last few entries. They are shown beside Home when the wallet is open in a tab. */
export function Recent(): ReactNode {
  const { entries = [] } = useHistory().data ?? {};
  return (
    entries.length > 0 && (
      <Card
        title="Lately"
        tools={
          <Link className="small" to="/history">
            All of it
          </Link>
        }
      >
        <EntryList entries={entries.slice(0, SHOWN)} label="Latest entries" />
      </Card>
    )
  );
}
