import { findPhrase, parseBirthday, parseTypedViewingKey } from '@gloam/protocol';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Field, Form } from '../components/form.tsx';
import { NodePicker } from '../components/node-picker.tsx';
import type { Step, StepProps } from './draft.ts';
import {
  BackupFields,
  backupRequestOf,
  checkPasswords,
  DownloadsField,
  FirstBlockField,
  NewPasswordFields,
  OtherChain,
  SpareChoices,
} from './fields.tsx';
import { PhraseList } from './phrase-list.tsx';

function ImportPhrase({ draft, change, back, next }: StepProps): ReactNode {
  const [found, setFound] = useState<string>();
  async function check(): Promise<void> {
    const { phrase, needsConfirming } = findPhrase(draft.phrase);
    parseBirthday(draft.birthday);
    if (needsConfirming) setFound(phrase);
    else await next();
  }
  if (found) {
    return (
      <Form
        submit="These are my words"
        onSubmit={() => {
          change({ phrase: found });
          return next();
        }}
        onBack={() => setFound(undefined)}
      >
        <p>Gloam read this phrase from what you entered. Compare each word with your paper.</p>
        <PhraseList phrase={found} />
      </Form>
    );
  }
  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <Field
        label="Recovery phrase"
        hint="12 or 24 words. Capitals, numbering and line breaks do no harm."
        rows={4}
        autoFocus
        value={draft.phrase}
        onChange={phrase => change({ phrase })}
      />
      {draft.method !== 'offline' && <FirstBlockField values={draft} change={change} />}
    </Form>
  );
}

function ImportViewingKey({ draft, change, back, next }: StepProps): ReactNode {
  function check(): Promise<void> {
    parseTypedViewingKey(draft.viewingKey);
    parseBirthday(draft.birthday);
    return next();
  }
  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <p className="muted">A view-only wallet shows balances, history and addresses. It cannot spend.</p>
      <Field
        label="Full viewing key"
        placeholder="penumbrafullviewingkey1…"
        className="address"
        rows={4}
        autoFocus
        value={draft.viewingKey}
        onChange={viewingKey => change({ viewingKey })}
      />
      <FirstBlockField values={draft} change={change} />
    </Form>
  );
}

function ChooseBackup({ draft, change, back, next }: StepProps): ReactNode {
  async function open(): Promise<void> {
    const saved = await command('previewBackup', backupRequestOf(draft));
    change({ saved, node: { nodeUrl: saved.nodeUrl } });
    await next();
  }
  return (
    <Form submit="Continue" working="Opening…" onSubmit={open} onBack={back}>
      <p className="muted">This brings back your wallets, account names and contacts, under the same password.</p>
      <BackupFields values={draft} change={change} />
    </Form>
  );
}

function ChoosePassword({ draft, change, back, next }: StepProps): ReactNode {
  function check(): Promise<void> {
    checkPasswords(draft);
    return next();
  }
  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <p className="muted">It seals your wallets on this computer. Nobody can reset it.</p>
      <NewPasswordFields label="Password" autoFocus values={draft} change={change} />
    </Form>
  );
}

function ChooseNode({ draft, change, back, next }: StepProps): ReactNode {
  const { node, saved, otherChain } = draft;
  const isQuestioned = saved && otherChain?.url === node.nodeUrl;
  return (
    <Form
      submit={isQuestioned ? 'Go on with this chain' : 'Open my wallet'}
      working="Connecting…"
      onSubmit={next}
      onBack={back}
    >
      <p className="muted">
        Gloam reads the chain through this node. It sees your IP address and what you broadcast, but never your keys or
        balances.
      </p>
      <NodePicker node={node} onChange={chosen => change({ node: chosen })} />
      {isQuestioned ? (
        <OtherChain saved={saved.chainId} now={otherChain.id} />
      ) : (
        <SpareChoices
          urls={saved?.spares.filter(url => url !== node.nodeUrl) ?? []}
          value={draft.spares}
          onChange={spares => change({ spares })}
        />
      )}
      <DownloadsField checked={draft.downloadsRegistry} onChange={downloadsRegistry => change({ downloadsRegistry })} />
    </Form>
  );
}

export const PHRASE_STEP: Step = { title: 'Import a wallet', Body: ImportPhrase };
export const VIEWING_KEY_STEP: Step = { title: 'Add a view-only wallet', Body: ImportViewingKey };
export const BACKUP_STEP: Step = { title: 'Restore a backup', Body: ChooseBackup };
export const PASSWORD_STEP: Step = { title: 'Choose a password', Body: ChoosePassword };
export const NODE_STEP: Step = { title: 'Choose a node', Body: ChooseNode };
