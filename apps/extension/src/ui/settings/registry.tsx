import { checkRegistrySize, LIVE_REGISTRY, registryPaths } from '@gloam/protocol/registry';
import type { RegistrySummary, UpdateOutcome } from '@gloam/wallet';
import { base64 } from '@scure/base';
import { BookCheck } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Empty } from '../components/states.tsx';
import { DownloadsField } from '../onboarding/fields.tsx';
import { useUnlocked } from '../wallet-state.ts';
import { InTab, useAttempt } from './parts.tsx';

const OUTCOMES: Partial<Record<UpdateOutcome, string>> = {
  updated: 'The registry is updated.',
  current: 'That is the version in use.',
};

async function contentsOf(file: File): Promise<string> {
  checkRegistrySize(file.size);
  return base64.encode(new Uint8Array(await file.arrayBuffer()));
}

function Consent({ version, risks }: Required<RegistrySummary>['pending']): ReactNode {
  const [problem, attempt] = useAttempt();
  const decide = (accepts: boolean) => () => attempt(command('decideOnRegistry', { version, accepts }));
  return (
    <Card title={`Version ${version} needs your consent`}>
      <Notice tone="warn">
        It is signed, but it changes what amounts mean or where money goes. If you did not expect this, keep what you
        have.
      </Notice>
      <ul className="list whole">
        {risks.map(risk => (
          <li key={risk}>{risk}</li>
        ))}
      </ul>
      <Problem>{problem}</Problem>
      <div className="actions">
        <button onClick={decide(false)}>Keep mine</button>
        <button className="danger" onClick={decide(true)}>
          Accept changes
        </button>
      </div>
    </Card>
  );
}

function FromFiles({ update }: { update: (work: () => Promise<UpdateOutcome>) => Promise<void> }): ReactNode {
  const id = useId();
  const [files, setFiles] = useState<File[]>([]);
  const send = async () => command('importRegistry', { files: await Promise.all(files.slice(0, 3).map(contentsOf)) });
  return (
    <Form submit="Update from the files" working="Checking…" onSubmit={() => update(send)}>
      <div className="stack tight">
        <label htmlFor={id}>Registry and signature</label>
        <input id={id} type="file" multiple onChange={event => setFiles([...(event.target.files ?? [])])} />
      </div>
      <ul className="muted small whole plain">
        {registryPaths(useUnlocked().node.chainId).map(path => (
          <li key={path}>{LIVE_REGISTRY.url + path}</li>
        ))}
      </ul>
    </Form>
  );
}

function Updates({ version, date, source, downloads, pending }: RegistrySummary): ReactNode {
  const [outcome, setOutcome] = useState<UpdateOutcome>();
  const [problem, attempt] = useAttempt();
  async function update(work: () => Promise<UpdateOutcome>): Promise<void> {
    setOutcome(undefined);
    setOutcome(await work());
  }
  return (
    <>
      <Card title="In use">
        <Facts>
          <Fact name={source === 'bundled' ? 'Built into Gloam on' : 'Updated on'}>{date}</Fact>
          <Fact name="Version">{version}</Fact>
        </Facts>
      </Card>
      <div role="status" hidden={!outcome || !OUTCOMES[outcome]}>
        {outcome && <Notice tone="good">{OUTCOMES[outcome]}</Notice>}
      </div>
      {pending && <Consent {...pending} />}
      <Card title="By download">
        <DownloadsField
          checked={downloads}
          onChange={isAllowed => attempt(command('allowRegistryDownloads', { isAllowed }))}
        />
        <Problem>{problem}</Problem>
        {downloads && (
          <Form
            submit="Update now"
            working="Downloading…"
            onSubmit={() => update(() => command('downloadRegistry', {}))}
          >
            {null}
          </Form>
        )}
      </Card>
      <Card title="From files">
        <InTab>
          <FromFiles update={update} />
        </InTab>
      </Card>
    </>
  );
}

export function RegistrySettings(): ReactNode {
  const { registry } = useUnlocked();
  return (
    <Page title="Registry" back="/settings">
      {registry ? (
        <Updates {...registry} />
      ) : (
        <Empty icon={BookCheck} title="This chain has no registry">
          On mainnet, the registry gives each asset its name and decimals, and each channel its chain.
        </Empty>
      )}
    </Page>
  );
}
