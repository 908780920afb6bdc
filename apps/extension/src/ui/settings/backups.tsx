import type { Backup, Wallet } from '@gloam/wallet';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Reveal } from '../components/reveal.tsx';
import { Card } from '../components/screen.tsx';
import type { Draft } from '../onboarding/draft.ts';
import { plural } from '../format.ts';
import { BackupFields, backupRequestOf, OtherChain, SpareChoices } from '../onboarding/fields.tsx';
import { saveBackup } from '../save-backup.ts';
import { useUnlocked } from '../wallet-state.ts';
import { InTab, PasswordForm } from './parts.tsx';

export function SaveBackup(): ReactNode {
  const [name, setName] = useState<string>();
  async function save(password: string): Promise<void> {
    setName(undefined);
    setName(saveBackup(await command('exportBackup', { password })));
  }
  return (
    <Page title="Save a backup" back="/settings">
      <PasswordForm submit="Save the file" onSubmit={save}>
        <p className="muted">
          One file holds all your wallets, names, contacts and notes. Balances and history come back from the chain.
        </p>
        <Notice tone="warn">
          The file is sealed under your password. Whoever gets it can keep guessing, so it is only as safe as that
          password is long.
        </Notice>
      </PasswordForm>
      <div role="status">
        {name && (
          <Reveal>
            <Notice>
              Gloam asked the browser to save {name}, and cannot see whether it did. Look for it in your downloads, and
              keep a copy away from this computer.
            </Notice>
          </Reveal>
        )}
      </div>
    </Page>
  );
}

type Preview = Awaited<ReturnType<Wallet['commands']['previewRestore']>>;

const Lines = ({ title, lines }: { title: string; lines: string[] }): ReactNode =>
  lines.length > 0 && (
    <Card title={title}>
      <ul className="list whole">
        {lines.map(line => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Card>
  );

function Confirm({ backup, preview, onBack }: { backup: Backup; preview: Preview; onBack: () => void }): ReactNode {
  const { chainId } = useUnlocked().node;
  const [spares, setSpares] = useState<string[]>([]);
  const [isDone, setDone] = useState(false);
  const { changes, kept } = preview;
  if (isDone) {
    const added = spares.length > 0 ? [`${plural(spares.length, 'spare node')} added.`] : [];
    return (
      <>
        <div role="status">
          <Notice tone="good">
            {changes.length + added.length > 0 ? 'The backup is restored.' : 'Gloam already had all of this backup.'}
          </Notice>
        </div>
        <Lines title="What changed" lines={[...changes, ...added]} />
        <Link className="button" to="/settings/wallets" autoFocus>
          See your wallets
        </Link>
      </>
    );
  }
  return (
    <Form
      submit="Restore"
      working="Restoring…"
      onBack={onBack}
      onSubmit={() => command('restoreBackup', { ...backup, spares }).then(() => setDone(true))}
    >
      {preview.chainId !== chainId && <OtherChain saved={preview.chainId} now={chainId} />}
      <Lines
        title="What will change"
        lines={changes.length > 0 ? changes : ['Gloam already has every wallet, name and contact of this backup.']}
      />
      <Lines title="What stays as it is" lines={kept} />
      <SpareChoices urls={preview.spares} value={spares} onChange={setSpares} />
    </Form>
  );
}

export function RestoreBackup(): ReactNode {
  const [values, setValues] = useState<Pick<Draft, 'backup' | 'password'>>({ password: '' });
  const [preview, setPreview] = useState<Preview>();
  return (
    <Page title="Restore a backup" back="/settings">
      {preview ? (
        <Confirm backup={backupRequestOf(values)} preview={preview} onBack={() => setPreview(undefined)} />
      ) : (
        <InTab>
          <Form
            submit="Continue"
            working="Opening…"
            onSubmit={async () => setPreview(await command('previewRestore', backupRequestOf(values)))}
          >
            <p className="muted">
              This adds what Gloam lacks, and first shows what that is. Your password stays as it is.
            </p>
            <BackupFields values={values} change={changes => setValues(known => ({ ...known, ...changes }))} />
          </Form>
        </InTab>
      )}
    </Page>
  );
}
