import { BookOpen } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { clearLog, MAX_LOG_ENTRIES } from '../../event-log.ts';
import { download } from '../components/download.ts';
import { Card, Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import { makeReport } from './report.ts';
import './help.css';

/** The guide, and a report that the user reads before saving it. It is in Settings, and behind the lock screen's Help. */
export function Help(): ReactNode {
  const [report, setReport] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const onError = (error: unknown): void => setProblem(`Gloam cannot open its log. ${messageOf(error)}`);
  useEffect(() => void makeReport().then(setReport, onError), []);

  return (
    <>
      <a className="button" href="/guide/guide.html" target="_blank" rel="noreferrer">
        <BookOpen />
        Open the guide
      </a>
      <Card title="Report a problem">
        <p className="muted small">
          This report lists up to {MAX_LOG_ENTRIES} recent events and errors, with their times. It holds no key,
          address, amount, memo or transaction id. Gloam never sends it: read it, save it, and share it if you want to.
        </p>
        <Problem>{problem}</Problem>
        {report !== undefined && (
          <>
            <pre className="report" role="region" aria-label="The report" tabIndex={0}>
              {report}
            </pre>
            <div className="actions">
              <button className="primary" onClick={() => download('gloam-report.txt', report, 'text/plain')}>
                Save the report
              </button>
              <button onClick={() => void clearLog().then(makeReport).then(setReport, onError)}>Clear the log</button>
            </div>
          </>
        )}
      </Card>
    </>
  );
}
