import type { Summary } from '@gloam/wallet';
import { Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { plural } from '../format.ts';

/** More than this many would push what the transaction costs off the first screen. */
const ON_TOP = 2;
const MORE_ID = 'more-warnings';

const seriousWarningsIn = ({ warnings }: Summary) => warnings.filter(({ severity }) => severity !== 'notice');

const List = ({ label, id, warnings }: { label: string; id?: string; warnings: Summary['warnings'] }): ReactNode =>
  warnings.length > 0 && (
    <ul id={id} className="stack tight warnings" aria-label={label}>
      {warnings.map(({ text, severity }) => (
        <li key={text} className={severity}>
          <Notice tone="warn">{text}</Notice>
        </li>
      ))}
    </ul>
  );

export const WorstWarnings = ({ summary }: { summary: Summary }): ReactNode => (
  <List label="Warnings" warnings={seriousWarningsIn(summary).slice(0, ON_TOP)} />
);

export const MoreWarnings = ({ summary }: { summary: Summary }): ReactNode => (
  <List id={MORE_ID} label="More warnings" warnings={seriousWarningsIn(summary).slice(ON_TOP)} />
);

export function Notes({ summary: { warnings } }: { summary: Summary }): ReactNode {
  const notices = warnings.filter(({ severity }) => severity === 'notice');
  return (
    notices.length > 0 && (
      <ul className="stack tight notes muted small" aria-label="Notes">
        {notices.map(({ text }) => (
          <li key={text}>
            <Info />
            {text}
          </li>
        ))}
      </ul>
    )
  );
}

/** Stays beside the buttons, for the warnings that are not on top. */
export function WarningCount({ summary }: { summary: Summary }): ReactNode {
  const more = seriousWarningsIn(summary).length - ON_TOP;
  return (
    more > 0 && (
      <button className="quiet danger" onClick={() => document.getElementById(MORE_ID)?.scrollIntoView()}>
        <TriangleAlert />
        Read {plural(more, 'more warning')}
      </button>
    )
  );
}
