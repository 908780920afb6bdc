// Fields that setting up shares with the settings.
import { displayName } from '@gloam/protocol';
import { LIVE_REGISTRY } from '@gloam/protocol/registry';
import { checkBackupSize, checkNewPassword, parseBackup, PASSWORD_LENGTH } from '@gloam/storage';
import type { Backup } from '@gloam/wallet';
import { type ReactNode, useId, useState } from 'react';
import { Checkbox, Field } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import type { Draft } from './draft.ts';
import './onboarding.css';

interface Fields<Names extends keyof Draft> {
  values: Pick<Draft, Names>;
  change: (changes: Partial<Pick<Draft, Names>>) => void;
}

export const FirstBlockField = ({ values, change }: Fields<'birthday'>): ReactNode => (
  <Field
    label="First block (optional)"
    hint="Gloam will not find funds that arrived before this block. Leave it empty to scan the whole chain."
    inputMode="numeric"
    value={values.birthday}
    onChange={birthday => change({ birthday })}
  />
);

export const DownloadsField = (field: { checked: boolean; onChange: (checked: boolean) => void }): ReactNode => (
  <div className="stack tight">
    <Checkbox label="Keep asset names and channels up to date" {...field} />
    <p className="muted small">
      On mainnet, Gloam then downloads the signed registry from {new URL(LIVE_REGISTRY.url).host} once a day. That site
      sees your IP address.
    </p>
  </div>
);

export function checkPasswords({ password, repeated }: Pick<Draft, 'password' | 'repeated'>): void {
  checkNewPassword(password);
  if (password.normalize() !== repeated.normalize()) throw new Error('The two passwords differ.');
}

type NewPasswordProps = Fields<'password' | 'repeated'> & { label: string; autoFocus?: boolean };

export const NewPasswordFields = ({ values, change, ...first }: NewPasswordProps): ReactNode => (
  <>
    <Field
      {...first}
      hint={`At least ${PASSWORD_LENGTH.min} characters.`}
      type="password"
      value={values.password}
      onChange={password => change({ password })}
    />
    <Field label="Repeat it" type="password" value={values.repeated} onChange={repeated => change({ repeated })} />
  </>
);

async function readBackup(file: File): Promise<Draft['backup']> {
  checkBackupSize(file.size);
  return { fileName: file.name, vault: parseBackup(new Uint8Array(await file.arrayBuffer())) };
}

export function backupRequestOf({ backup, password }: Pick<Draft, 'backup' | 'password'>): Backup {
  if (!backup) throw new Error('Choose a backup file first.');
  return { backup: backup.vault, password };
}

export function BackupFields({ values, change }: Fields<'backup' | 'password'>): ReactNode {
  const id = useId();
  const [problem, setProblem] = useState<string>();

  function choose(file?: File): void {
    setProblem(undefined);
    change({ backup: undefined });
    if (!file) return;
    readBackup(file).then(
      backup => change({ backup }),
      (error: unknown) => setProblem(messageOf(error)),
    );
  }

  return (
    <>
      <div className="stack tight">
        <label htmlFor={id}>Backup file</label>
        <input id={id} type="file" autoFocus onChange={event => choose(event.target.files?.[0])} />
        {values.backup && <p className="small good whole">{`${values.backup.fileName} is a Gloam backup.`}</p>}
        <Problem>{problem}</Problem>
      </div>
      <Field
        label="Its password"
        hint="The password that Gloam had when the backup was saved."
        type="password"
        value={values.password}
        onChange={password => change({ password })}
      />
    </>
  );
}

export const OtherChain = ({ saved, now }: { saved: string; now: string }): ReactNode => (
  <Notice tone="warn">
    The backup was made on {displayName(saved)}, but this node is on {displayName(now)}. Your funds on{' '}
    {displayName(saved)} will not show until you choose one of its nodes.
  </Notice>
);

/** Only the user can decide to trust a host, so no node is ticked at first. */
export const SpareChoices = ({
  urls,
  value,
  onChange,
}: {
  urls: string[];
  value: string[];
  onChange: (urls: string[]) => void;
}): ReactNode =>
  urls.length > 0 && (
    <fieldset className="stack tight">
      <legend>The backup’s other nodes. Keep as spares:</legend>
      {urls.map(url => (
        <Checkbox
          key={url}
          label={displayName(url)}
          checked={value.includes(url)}
          onChange={on => onChange(on ? [...value, url] : value.filter(other => other !== url))}
        />
      ))}
    </fieldset>
  );
