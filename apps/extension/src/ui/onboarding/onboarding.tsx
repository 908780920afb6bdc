import { Eye, FileLock2, KeyRound, Plus, WifiOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Item } from '../components/list.tsx';
import { Screen } from '../components/screen.tsx';
import { CREATE_STEPS } from './create.tsx';
import { type Draft, newWalletOf, type Step, type SetupMethod } from './draft.ts';
import { backupRequestOf } from './fields.tsx';
import { SIGNER_STEPS, SignerMethods } from './signers.tsx';
import { BACKUP_STEP, NODE_STEP, PASSWORD_STEP, PHRASE_STEP, VIEWING_KEY_STEP } from './steps.tsx';
import { Wizard } from './wizard.tsx';

const STEPS: Record<SetupMethod, Step[]> = {
  create: [...CREATE_STEPS, PASSWORD_STEP, NODE_STEP],
  import: [PHRASE_STEP, PASSWORD_STEP, NODE_STEP],
  watch: [VIEWING_KEY_STEP, PASSWORD_STEP, NODE_STEP],
  restore: [BACKUP_STEP, NODE_STEP],
  ledger: [...SIGNER_STEPS.ledger, PASSWORD_STEP, NODE_STEP],
  paired: [...SIGNER_STEPS.paired, PASSWORD_STEP, NODE_STEP],
  together: [...SIGNER_STEPS.together, PASSWORD_STEP, NODE_STEP],
  pcli: [...SIGNER_STEPS.pcli, PASSWORD_STEP, NODE_STEP],
  offline: [PHRASE_STEP, PASSWORD_STEP],
  'new offline': [...CREATE_STEPS, PASSWORD_STEP],
};

async function setUp(draft: Draft): Promise<Partial<Draft> | void> {
  const { password, node, downloadsRegistry } = draft;
  // The tab may still have the route of a screen from before Gloam was erased.
  history.replaceState(null, '', location.pathname);
  if (draft.method === 'offline' || draft.method === 'new offline')
    return command('setUpOffline', { phrase: draft.phrase, password });
  if (draft.method === 'restore') {
    const { spares, otherChain } = draft;
    const acceptedChainId = otherChain?.url === node.nodeUrl ? otherChain.id : undefined;
    const { otherChainId: id } = await command('setUpFromBackup', {
      ...backupRequestOf(draft),
      node,
      spares,
      acceptedChainId,
      downloadsRegistry,
    });
    return id === undefined ? undefined : { otherChain: { url: node.nodeUrl, id } };
  }
  return command('setUp', { ...newWalletOf(draft), password, node, downloadsRegistry });
}

export function Onboarding(): ReactNode {
  const [method, setMethod] = useState<SetupMethod>();
  return (
    <Screen>
      {method ? (
        <Wizard method={method} steps={STEPS[method]} onFinish={setUp} onLeave={() => setMethod(undefined)} />
      ) : (
        <Welcome onBegin={setMethod} />
      )}
    </Screen>
  );
}

const Welcome = ({ onBegin }: { onBegin: (method: SetupMethod) => void }): ReactNode => (
  <>
    <div className="stack hero">
      <img src="/icons/icon.svg" alt="" width={72} height={72} />
      <h1>Your wallet for Penumbra</h1>
      <p className="muted">Your keys and history stay on this computer, sealed under your password.</p>
    </div>
    <button className="primary" onClick={() => onBegin('create')}>
      <Plus />
      Create a wallet
    </button>
    <button onClick={() => onBegin('import')}>
      <KeyRound />
      Import a wallet
    </button>
    <button onClick={() => onBegin('watch')}>
      <Eye />
      Add a view-only wallet
    </button>
    <button onClick={() => onBegin('restore')}>
      <FileLock2 />
      Restore a backup
    </button>
    <details>
      <summary>Ledger, offline and shared wallets</summary>
      <SignerMethods onBegin={onBegin}>
        <Item
          icon={<WifiOff />}
          title="Be the offline signer"
          detail="With a phrase that you have"
          onClick={() => onBegin('offline')}
        />
        <Item
          icon={<WifiOff />}
          title="Be a new offline signer"
          detail="With a new phrase"
          onClick={() => onBegin('new offline')}
        />
      </SignerMethods>
    </details>
  </>
);

/** Setting up needs a tab: a popup closes, and loses the draft, as soon as the user looks elsewhere. */
export const SetUpInTab = (): ReactNode => (
  <Screen>
    <div className="stack hero">
      <img src="/icons/icon.svg" alt="" width={72} height={72} />
      <h1>Gloam has no wallet yet</h1>
      <p className="muted">Create one, import a recovery phrase, or restore a backup.</p>
    </div>
    <button className="primary" onClick={() => void chrome.runtime.openOptionsPage()}>
      Set up Gloam
    </button>
  </Screen>
);
