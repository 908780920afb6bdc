import type { Table } from '@gloam/protocol/plan';
import type { Summary } from '@gloam/wallet';
import { type ReactNode, useState } from 'react';
import { Depth } from '../components/depth.tsx';
import { keepWhole } from '../components/figures.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Card } from '../components/screen.tsx';
import { FactList, Gist, isTruncated, Movements } from './gist.tsx';
import { MoreWarnings, Notes, WorstWarnings } from './warnings.tsx';

/** A longer list of sentences is folded away. */
const FEW_SENTENCES = 8;

const TableCard = ({ title, columns, rows }: Table): ReactNode => (
  <Card title={title}>
    <table className="figures">
      <thead>
        <tr>
          {columns.map(column => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, i) => (
          <tr key={i}>
            {row.map((cell, j) => (
              <td key={j}>{keepWhole(cell)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </Card>
);

const Sentences = ({ lines }: { lines: string[] }): ReactNode => (
  <ul className="list">
    {lines.map((line, i) => (
      <li key={i} className="sentence">
        {keepWhole(line)}
      </li>
    ))}
  </ul>
);

function RawPlan({ text }: { text: string }): ReactNode {
  // A large plan takes a while to lay out, and few people open it.
  const [open, setOpen] = useState(false);
  return (
    <details className="card" onToggle={event => setOpen(event.currentTarget.open)}>
      <summary>The raw plan</summary>
      {open && <pre className="raw-plan">{text}</pre>}
    </details>
  );
}

export function Transaction({ summary }: { summary: Summary }): ReactNode {
  const { lines, leaves, arrives, facts, pictures, tables, recipients, memo, actions, transfers, reveals } = summary;
  const sentences = [...actions, ...transfers];
  return (
    <>
      <WorstWarnings summary={summary} />
      <Gist summary={summary} />
      <MoreWarnings summary={summary} />
      {recipients.length > 0 && (
        <Card title={recipients.length === 1 ? 'Recipient' : `${recipients.length} recipients`}>
          <ul className="list">
            {recipients.map(({ address, amount, name }, i) => (
              <li key={i}>
                <p className="sentence">
                  <span className="amount">{keepWhole(amount)}</span> to{name && ` ${name}`}
                </p>
                <p className="address">{address}</p>
              </li>
            ))}
          </ul>
        </Card>
      )}
      {memo?.text && (
        <Card title="Memo">
          <p className="memo">{memo.text}</p>
        </Card>
      )}
      <Notes summary={summary} />
      {isTruncated(summary) && (
        <Card title="In full">
          <Sentences lines={lines} />
          <Movements title="All that leaves" movements={leaves} />
          <Movements title="All that arrives" movements={arrives} />
          <Facts>
            <FactList facts={facts} />
          </Facts>
        </Card>
      )}
      {pictures.length > 1 && pictures.map((picture, i) => <Depth key={i} picture={picture} />)}
      {tables.map(table => (
        <TableCard key={table.title} {...table} />
      ))}
      <Card title="What it does">
        {sentences.length <= FEW_SENTENCES ? (
          <Sentences lines={sentences} />
        ) : (
          <details>
            <summary>{sentences.length} steps</summary>
            <Sentences lines={sentences} />
          </details>
        )}
      </Card>
      <Card title="What the public will see">
        <Sentences lines={reveals} />
        <p className="muted small">Everything else stays shielded.</p>
      </Card>
      <div className="card small">
        <Facts>
          <Fact name="Chain">{summary.chainId}</Fact>
          {memo && recipients.length > 0 && (
            <Fact name="Recipients will see">{`An address of your account ${memo.returnAccount}`}</Fact>
          )}
          {summary.expiryHeight && <Fact name="Expires after block">{summary.expiryHeight}</Fact>}
        </Facts>
      </div>
      <RawPlan text={summary.raw} />
    </>
  );
}
