import { counted } from '@gloam/protocol/values';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import type { Draft } from '../onboarding/draft.ts';
import { BackupFields, backupRequestOf } from '../onboarding/fields.tsx';
import { saveBackup } from '../save-backup.ts';
import { InTab, PasswordForm } from './parts.tsx';

export function SaveBackup(): ReactNode {
  const [isSaved, setSaved] = useState(false);

  async function save(password: string): Promise<void> {
    setSaved(false);
    saveBackup(await command('exportBackup', { password }));
    setSaved(true);
  }

  return (
    <Page title="Save a backup" back="/settings">
      <PasswordForm submit="Save the file" onSubmit={save}>
        <p className="muted">
          One file holds all your wallets, account names and contacts. Balances and history come back from the chain.
        </p>
        <Notice tone="warn">
          The file is sealed under your password. Whoever gets it can keep guessing, so it is only as safe as that
          password is long.
        </Notice>
      </PasswordForm>
      <div role="status">
        {isSaved && <Notice tone="good">The backup is in your downloads. Keep a copy away from this computer.</Notice>}
      </div>
    </Page>
  );
}

export function RestoreBackup(): ReactNode {
  const [values, setValues] = useState<Pick<Draft, 'backup' | 'password'>>({ password: '' });
  const [outcome, setOutcome] = useState<string>();

  async function restore(): Promise<void> {
    const { wallets, contacts } = await command('restoreBackup', backupRequestOf(values));
    setValues({ password: '' });
    setOutcome(
      wallets + contacts === 0
        ? 'Gloam already has every wallet and contact of this backup.'
        : `Restored ${counted(wallets, 'wallet')} and ${counted(contacts, 'contact')}.`,
    );
  }

  return (
    <Page title="Restore a backup" back="/settings">
      {outcome ? (
        <>
          <div role="status">
            <Notice tone="good">{outcome}</Notice>
          </div>
          <Link className="button" to="/settings/wallets" autoFocus>
            See your wallets
          </Link>
        </>
      ) : (
        <InTab>
          <Form submit="Restore" working="Restoring…" onSubmit={restore}>
            <p className="muted">
              This adds the wallets, accounts and contacts that Gloam lacks. It replaces nothing, and your password
              stays as it is.
            </p>
            <BackupFields values={values} change={changes => setValues(known => ({ ...known, ...changes }))} />
          </Form>
        </InTab>
      )}
    </Page>
  );
}
