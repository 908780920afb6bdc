import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName, useAccounts } from '../data/accounts.ts';
import { useTimeUntil } from '../data/time.ts';
import type { OrderRow, OrderTable } from './tables.ts';

interface TableProps {
  table: OrderTable;
  /** Absent for a wallet that can only view. */
  selection?: { ids: ReadonlySet<string>; set: (rows: OrderRow[], isSelected: boolean) => void };
}

export function PairTable({ table: { title, rows }, selection }: TableProps): ReactNode {
  const timeUntil = useTimeUntil();
  const nameOf = useAccountName();
  const hasAccounts = useAccounts().length > 1;
  const box = (label: string, some: OrderRow[]) =>
    selection && (
      <input
        type="checkbox"
        aria-label={label}
        checked={some.every(({ id }) => selection.ids.has(id))}
        onChange={event => selection.set(some, event.target.checked)}
      />
    );
  return (
    <Card title={title}>
      <table className="figures orders wide">
        <thead>
          <tr>
            <th>
              <label className="row">
                {box(`Select all in ${title}`, rows)}
                Side
              </label>
            </th>
            <th>Price</th>
            <th>Filled</th>
            <th>Value</th>
            <th className="when-wide">Holds</th>
            {hasAccounts && <th className="when-wide">Account</th>}
          </tr>
        </thead>
        <tbody>
          {rows.map(row => (
            <tr key={row.id}>
              <td>
                <label className="row">
                  {box(`Select ${row.side} at ${row.price}`, [row])}
                  <span>
                    <span className={{ Buy: 'good', Sell: 'bad' }[row.side]}>{row.side}</span>
                    {row.state !== 'Open' && (
                      <span className={`state ${row.state === 'Filled' ? 'good' : 'muted'}`}>{row.state}</span>
                    )}
                  </span>
                </label>
              </td>
              <td>{row.price}</td>
              <td>{row.filled}</td>
              <td>
                <Money>{row.isEstimate && row.value !== '?' ? `${row.value}?` : row.value}</Money>
              </td>
              <td className="when-wide">
                <Money>{row.holds}</Money>
              </td>
              {hasAccounts && <td className="when-wide">{nameOf(row.account)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.map(
        ({ id, price, until }) =>
          until && (
            <p
              key={id}
              className="muted small"
            >{`${rows.length > 1 ? `${price}: ` : ''}${until.event} in ${timeUntil(BigInt(until.height))}`}</p>
          ),
      )}
    </Card>
  );
}
