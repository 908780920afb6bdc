import { displayName } from '@gloam/protocol';
import type { Answer, Requester } from '@gloam/wallet';
import { type ReactNode, useState } from 'react';

import { Checkbox } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { useArmed } from './use-armed.ts';

export interface PromptContext extends Requester {
  /** Changes with the prompt's content. */
  serial: number;
  /** The user's answer to this prompt, while the service worker acts on it. */
  answered?: Answer['decision'];
  answer: (answer: Answer) => void;
}

/**
 * The frame of every prompt. The site comes first and whole: its origin is the one thing about it that the browser
 * hasTrustedThird for, and it comes in punycode.
 */
export function PromptFrame({
  context,
  title,
  children,
}: {
  context: PromptContext;
  title: string;
  children: ReactNode;
}): ReactNode {
  const { origin, wallet: walletName } = context;
  return (
    <main className="screen approval">
      <header className="row">
        <h1 className="grow">
          <span className="origin">{origin === location.origin ? 'Gloam' : origin}</span>{' '}
          <span className="muted">{title}</span>
        </h1>
        <img src="/icons/icon.svg" alt="Gloam" width={30} height={30} />
      </header>
      {walletName && <p className="muted small whole">{`Wallet: ${displayName(walletName)}`}</p>}
      {/[/.]xn--/.test(origin) && (
        <Notice tone="warn">
          This site’s name has letters from beyond plain Latin, shown here in their “xn--” form. In the address bar it
          may look like another site.
        </Notice>
      )}
      {children}
    </main>
  );
}

interface DecisionButtonsProps {
  context: PromptContext;
  /** The label of the approve button. */
  approve: string;
  /** Whether there is nothing that could be approved. */
  impossible?: boolean;
  /** What the user chose in the prompt. */
  choices?: Omit<Answer, 'decision'>;
  /** What the user must tick first. */
  acknowledgement?: string;
  /** Goes above the buttons. */
  children?: ReactNode;
}

export function DecisionButtons({
  context,
  approve,
  impossible,
  choices,
  acknowledgement,
  children,
}: DecisionButtonsProps): ReactNode {
  const { serial, answered, answer, block } = context;
  const armed = useArmed(serial);
  const [tickedFor, setTickedFor] = useState<number>();
  const isTicked = tickedFor === serial;
  const busy = answered !== undefined;
  return (
    <div className="decision stack tight">
      {children}
      {acknowledgement && (
        <fieldset className="bad" disabled={!armed && !isTicked}>
          <Checkbox label={acknowledgement} checked={isTicked} onChange={on => setTickedFor(on ? serial : undefined)} />
        </fieldset>
      )}
      <div className="actions">
        <button disabled={busy} onClick={() => answer({ decision: 'deny' })}>
          Deny
        </button>
        <button
          className="primary"
          disabled={!armed || busy || impossible || (acknowledgement !== undefined && !isTicked)}
          onClick={() => answer({ decision: 'approve', ...choices })}
        >
          {approve}
        </button>
      </div>
      {block && (
        <p className="block-site muted small">
          <button className="quiet" disabled={busy} onClick={() => answer({ decision: 'block' })}>
            {block}
          </button>
          (holds for every wallet)
        </p>
      )}
    </div>
  );
}
