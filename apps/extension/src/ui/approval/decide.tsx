import { type ReactNode, useEffect, useState } from 'react';
import type { Decision } from '../../prompts.ts';
import { EXTENSION_ORIGIN } from '../../origin.ts';

/** Longer than the gap within a double click, so that a click meant for something else cannot approve. */
const ARMING_MS = 500;

export interface PromptProps {
  origin: string;
  decide: (decision: Decision, password?: string) => void;
}

/** The site comes first and whole: its origin is the one thing about it that Chrome vouches for. */
export const Asker = ({ origin, wish }: { origin: string; wish: string }): ReactNode => (
  <h1>
    <span className="whole">{origin === EXTENSION_ORIGIN ? 'Gloam' : origin}</span>{' '}
    <span className="muted">{wish}</span>
  </h1>
);

export function DenyOrApprove({ approve, decide }: { approve: string; decide: PromptProps['decide'] }): ReactNode {
  const [armed, setArmed] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), ARMING_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    <div className="actions">
      <button onClick={() => decide('deny')}>Deny</button>
      <button className="primary" disabled={!armed} onClick={() => decide('approve')}>
        {approve}
      </button>
    </div>
  );
}
