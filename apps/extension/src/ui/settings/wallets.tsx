import { displayName } from '@gloam/protocol';
import { Eye, Plus, ScrollText, Trash2, Wallet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, Navigate, useNavigate, useParams } from 'react-router-dom';
import type { WalletSummary } from '@gloam/wallet';
import { command } from '../commands.ts';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Badge, Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Problem } from '../components/screen.tsx';
import { useUnlocked } from '../wallet-state.ts';
import { PasswordForm, useAttempt } from './parts.tsx';

const KINDS: Record<WalletSummary['signer'], string> = {
  phrase: 'Has its recovery phrase',
  'view-only': 'View-only',
  ledger: 'Signs on a Ledger',
  offline: 'Signs offline',
  threshold: 'Shared with other members',
};

export interface WalletProps {
  wallet: WalletSummary;
}

/** A screen about the wallet that the route names. What it holds is dropped when the route names another. */
export function ForWallet({ Screen }: { Screen: (props: WalletProps) => ReactNode }): ReactNode {
  const { id } = useParams();
  const wallet = useUnlocked().wallets.find(other => other.id === id);
  return wallet ? <Screen key={id} wallet={wallet} /> : <Navigate to="/settings/wallets" replace />;
}

export function Wallets(): ReactNode {
  const { wallet: active, wallets } = useUnlocked();
  return (
    <Page title="Wallets" back="/settings">
      <ul className="card list" aria-label="Wallets">
        {wallets.map(({ id, name, viewOnly, signer }) => (
          <Item
            key={id}
            icon={viewOnly ? <Eye /> : <Wallet />}
            title={
              <>
                {displayName(name)} {id === active.id && <Badge tone="good">In use</Badge>}
              </>
            }
            detail={KINDS[signer]}
            to={`/settings/wallets/${id}`}
          />
        ))}
      </ul>
      <Link className="button primary" to="/settings/wallets/add">
        <Plus />
        Add a wallet
      </Link>
      <p className="muted small">
        One password opens them all. Each site sees only the wallet that you connected it to.
      </p>
    </Page>
  );
}

export function WalletDetails({ wallet: { id, name, viewOnly, signer } }: WalletProps): ReactNode {
  const isActive = useUnlocked().wallet.id === id;
  const [typed, setTyped] = useState(name);
  const [problem, attempt] = useAttempt();
  const route = `/settings/wallets/${id}`;
  return (
    <Page title={displayName(name)} back="/settings/wallets" tools={isActive && <Badge tone="good">In use</Badge>}>
      {!isActive && (
        <button className="primary" onClick={() => attempt(command('switchWallet', { id }))}>
          Use this wallet
        </button>
      )}
      <Problem>{problem}</Problem>
      {viewOnly && (
        <Notice>
          This wallet is view-only. To spend from it, add it again with its recovery phrase or its signer.
        </Notice>
      )}
      <div className="card">
        <Form submit="Rename" onSubmit={() => command('renameWallet', { id, name: typed })}>
          <Field label="Name" value={typed} onChange={setTyped} />
        </Form>
      </div>
      <ul className="card list">
        {signer === 'phrase' && <Item icon={<ScrollText />} title="Recovery phrase" to={`${route}/phrase`} />}
        <Item icon={<Eye />} title="Viewing key" to={`${route}/viewing-key`} />
        <Item icon={<Trash2 />} title="Remove this wallet" to={`${route}/remove`} />
      </ul>
    </Page>
  );
}

function removalWarningOf(signer: WalletSummary['signer']): string {
  if (signer === 'threshold')
    return 'Gloam forgets your share. Without a backup you can never sign for it again, and if too few members are left, its funds are lost for good.';
  if (signer === 'phrase')
    return 'Gloam forgets its phrase, account names and history. Without the phrase or a backup, its funds are lost for good.';
  return 'Gloam forgets its viewing key, account names and history.';
}

export function RemoveWallet({ wallet: { id, name, signer } }: WalletProps): ReactNode {
  const isShare = signer === 'threshold';
  const hasKey = signer === 'threshold' || signer === 'phrase';
  const navigate = useNavigate();
  const isLast = useUnlocked().wallets.length === 1;
  const [hasPhrase, setHasPhrase] = useState(false);

  async function remove(password: string): Promise<void> {
    if (hasKey && !hasPhrase)
      throw new Error(
        `First make sure that you have ${isShare ? 'a backup' : 'the recovery phrase'}, and tick the box.`,
      );
    await command('removeWallet', { id, password });
    if (!isLast) await navigate('/settings/wallets', { replace: true });
  }

  return (
    <Page title={`Remove ${displayName(name)}`} back={`/settings/wallets/${id}`}>
      <PasswordForm submit="Remove the wallet" danger onSubmit={remove}>
        <Notice tone="warn">
          {removalWarningOf(signer)}
          {isLast && ' It is the last wallet, so your contacts, sites and password go too.'}
        </Notice>
        {hasKey && (
          <Checkbox
            label={isShare ? 'I have a backup' : 'I have its recovery phrase or a backup'}
            checked={hasPhrase}
            onChange={setHasPhrase}
          />
        )}
      </PasswordForm>
    </Page>
  );
}
