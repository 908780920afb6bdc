// The summary of a transaction: its kind, what it costs and what it returns. It must fit on the first screen.
import type { Movement, Summary } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Depth } from '../components/depth.tsx';
import { keepWhole } from '../components/figures.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { plural } from '../format.ts';

/** The rest of each list is further down. */
const MAX_SHOWN = { lines: 3, movements: 2, facts: 3 };

export const Movements = ({ title, movements }: { title: string; movements: Movement[] }): ReactNode =>
  movements.length > 0 && (
    <div className="movements">
      <h2>{title}</h2>
      <ul aria-label={title}>
        {movements.map(({ amount, account, remark, isEstimate }, i) => (
          <li key={i}>
            <span className={`amount ${amount.startsWith('+') && !isEstimate ? 'good' : ''}`}>{keepWhole(amount)}</span>
            <span className="muted small whole">{keepWhole(`${account} · ${remark}`)}</span>
          </li>
        ))}
      </ul>
    </div>
  );

export const isTruncated = ({ lines, leaves, arrives, facts }: Summary): boolean =>
  lines.length > MAX_SHOWN.lines ||
  Math.max(leaves.length, arrives.length) > MAX_SHOWN.movements ||
  facts.length > MAX_SHOWN.facts;

export const FactList = ({ facts }: Pick<Summary, 'facts'>): ReactNode =>
  facts.map(([name, value], i) => (
    <Fact key={i} name={name}>
      {value}
    </Fact>
  ));

export function Gist({ summary }: { summary: Summary }): ReactNode {
  const { lines, pictures, leaves, arrives, facts, fee, feeLabel } = summary;
  const hidden = [
    lines.length > MAX_SHOWN.lines && plural(lines.length - MAX_SHOWN.lines, 'more action'),
    leaves.length > MAX_SHOWN.movements && `${leaves.length - MAX_SHOWN.movements} more leaving`,
    arrives.length > MAX_SHOWN.movements && `${arrives.length - MAX_SHOWN.movements} more arriving`,
  ].filter(Boolean);
  return (
    <section className="card list gist" aria-label="Your balances">
      {lines.length > 0 && (
        <div>
          {lines.slice(0, MAX_SHOWN.lines).map((line, i) => (
            <p key={i} className="sentence headline">
              {keepWhole(line)}
            </p>
          ))}
          {pictures.length === 1 && <Depth picture={pictures[0]!} />}
        </div>
      )}
      <Movements title="Leaves" movements={leaves.slice(0, MAX_SHOWN.movements)} />
      <Movements title="Arrives" movements={arrives.slice(0, MAX_SHOWN.movements)} />
      <Facts>
        <FactList facts={[...facts.slice(0, MAX_SHOWN.facts), [feeLabel, fee]]} />
      </Facts>
      {hidden.length > 0 && <p className="warn small">Further down: {hidden.join(', ')}</p>}
    </section>
  );
}
