import { displayName } from '@gloam/protocol';
import { EyeOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { CopyButton } from '../components/copy.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { PhraseList } from '../onboarding/phrase-list.tsx';
import { PasswordForm } from './parts.tsx';
import type { WalletProps } from './wallets.tsx';

interface SecretProps extends WalletProps {
  title: string;
  warning: string;
  reveal: 'revealPhrase' | 'revealViewingKey';
  children: (secret: string) => ReactNode;
}

/** The secret is in this screen's state alone, so it is gone when the user leaves or the wallet locks. */
function Secret({ wallet: { id, name }, title, warning, reveal, children }: SecretProps): ReactNode {
  const [secret, setSecret] = useState<string>();
  return (
    <Page title={title} back={`/settings/wallets/${id}`}>
      <p className="muted whole">
        Wallet: <strong>{displayName(name)}</strong>
      </p>
      <Notice tone="warn">{warning}</Notice>
      {secret === undefined ? (
        <PasswordForm submit="Show it" onSubmit={password => command(reveal, { id, password }).then(setSecret)} />
      ) : (
        <>
          {children(secret)}
          <button autoFocus onClick={() => setSecret(undefined)}>
            <EyeOff />
            Hide it
          </button>
        </>
      )}
    </Page>
  );
}

export const RecoveryPhrase = ({ wallet }: WalletProps): ReactNode => (
  <Secret
    wallet={wallet}
    title="Recovery phrase"
    warning="Anyone who sees these words can take your funds. No site and no helpdesk ever needs them."
    reveal="revealPhrase"
  >
    {phrase => <PhraseList phrase={phrase} />}
  </Secret>
);

export const ViewingKey = ({ wallet }: WalletProps): ReactNode => (
  <Secret
    wallet={wallet}
    title="Viewing key"
    warning="Whoever has this key sees every balance, payment and memo of all its accounts, past and future. It cannot spend, but you can never take it back."
    reveal="revealViewingKey"
  >
    {key => (
      <>
        <p className="card address" translate="no">
          {key}
        </p>
        <CopyButton text={key} label="Copy the key" />
      </>
    )}
  </Secret>
);
