import { TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Movement, Summary } from '@gloam/wallet/prompts';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';

const WARNINGS_ID = 'warnings';

/** These are true of many honest transactions, and in the colour of those that can lose money they would teach people not to read. */
const isRoutine = ({ kind }: Summary['warnings'][number]): boolean =>
  ['new recipient', 'linking', 'public'].includes(kind);

const Movements = ({ title, movements, tone }: { title: string; movements: Movement[]; tone?: string }): ReactNode =>
  movements.length > 0 && (
    <div>
      <h2>{title}</h2>
      <ul className="stack tight" aria-label={title}>
        {movements.map(({ amount, account, remark }, i) => (
          <li key={i} className="stack movement">
            <span className={`amount large ${tone ?? ''}`}>{amount}</span>
            <span className="muted small whole">{`${account} · ${remark}`}</span>
          </li>
        ))}
      </ul>
    </div>
  );

const Sentences = ({ lines }: { lines: string[] }): ReactNode => (
  <ul className="list">
    {lines.map((line, i) => (
      <li key={i} className="sentence">
        {line}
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
  const { leaves, arrives, fee, warnings, recipients, memo, actions, transfers, reveals } = summary;
  return (
    <>
      <section className="card list" aria-label="Your balances">
        <Movements title="Leaves" movements={leaves} />
        <Movements title="Arrives" movements={arrives} tone="good" />
        <Facts>
          <Fact name={leaves.length > 0 ? 'Fee, counted above' : 'Fee'}>{fee}</Fact>
        </Facts>
      </section>
      {warnings.length > 0 && (
        <ul id={WARNINGS_ID} className="stack tight warnings" aria-label="Warnings">
          {warnings.map(warning => (
            <li key={warning.text} className={isRoutine(warning) ? undefined : 'grave'}>
              <Notice tone="warn">{warning.text}</Notice>
            </li>
          ))}
        </ul>
      )}
      {recipients.length > 0 && (
        <Card title={recipients.length === 1 ? 'Recipient' : `${recipients.length} recipients`}>
          <ul className="list">
            {recipients.map(({ address, amount, name }, i) => (
              <li key={i}>
                <p className="sentence">
                  <span className="amount">{amount}</span> to{name && ` ${name}`}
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
      <Card title="What it does">
        <Sentences lines={[...actions, ...transfers]} />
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

/** Stays beside the buttons, since a long list of assets can push the warnings out of view. */
export function WarningCount({ summary }: { summary: Summary }): ReactNode {
  const { length } = summary.warnings.filter(warning => !isRoutine(warning));
  return (
    length > 0 && (
      <button className="quiet danger" onClick={() => document.getElementById(WARNINGS_ID)?.scrollIntoView()}>
        <TriangleAlert />
        {length === 1 ? 'Read the warning first' : `Read the ${length} warnings first`}
      </button>
    )
  );
}
