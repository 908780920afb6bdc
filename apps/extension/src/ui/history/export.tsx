import type { Entry } from '@gloam/protocol/history';
import { decimalMark } from '@gloam/protocol';
import { type ReactNode, useState } from 'react';
import { Dialog } from '../components/dialog.tsx';
import { download } from '../components/download.ts';
import { Choice, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { useContactNames } from '../data/contacts.ts';
import { count } from '../format.ts';
import { useNotes } from './entry-list.tsx';
import { DateFields, filterOf, type TypedFilter } from './filters.tsx';

const LAYOUTS = [
  { value: 'gloam', label: 'For a spreadsheet' },
  { value: 'koinly', label: 'For Koinly' },
] as const;
const MARKS = [
  { value: '.', label: 'A point: 12.5' },
  { value: ',', label: 'A comma: 12,5' },
] as const;

interface ExportProps {
  all: Entry[];
  /** Those that the search and the filters let through. */
  found: Entry[];
  value: TypedFilter;
  onChange: (value: TypedFilter) => void;
  isSearched: boolean;
  onClose: () => void;
}

export function ExportDialog({ all, found, value, onChange, isSearched, onClose }: ExportProps): ReactNode {
  const contacts = useContactNames();
  const notes = useNotes().data;
  const [layout, setLayout] = useState<'gloam' | 'koinly'>('gloam');
  const [mark, setMark] = useState(decimalMark() as '.' | ',');

  async function save(): Promise<void> {
    // An entry with no time matches no range of dates, so the file would silently lack it.
    if (all.some(({ time }) => !time))
      throw new Error('Gloam is still asking the node when each block was made. Try again shortly.');
    if (found.length === 0) throw new Error('Nothing happened in these days.');
    const { toCsv } = await import('./csv.ts');
    const name = ['gloam', layout === 'koinly' ? 'koinly' : 'history', value.from, value.to].filter(Boolean).join('-');
    download(
      `${name}.csv`,
      toCsv(found, { layout, decimalMark: mark, account: filterOf(value).account, contacts, notes }),
      'text/csv',
    );
    onClose();
  }

  return (
    <Dialog title="Export" onClose={onClose}>
      <Form submit={`Export ${count(found.length)} ${found.length === 1 ? 'entry' : 'entries'}`} onSubmit={save}>
        <div className="filters">
          <DateFields value={value} onChange={onChange} />
        </div>
        <Choice label="Layout" options={LAYOUTS} value={layout} onChange={setLayout} />
        {layout === 'gloam' && (
          <Choice label="Your spreadsheet’s decimal mark" options={MARKS} value={mark} onChange={setMark} />
        )}
        {(isSearched || value.asset || value.kind) && (
          <Notice tone="warn">
            The search or a filter leaves some entries out, so this will not add up to your balances.
          </Notice>
        )}
        {found.some(({ isOutline }) => isOutline) && (
          <Notice tone="warn">
            Some transactions are not fetched. Their rows have only the net change, with no fee apart.
          </Notice>
        )}
        <p className="muted small">
          The days are those of your time zone, and the file’s times are in UTC. The file is not encrypted.
        </p>
      </Form>
    </Dialog>
  );
}
