import { Eye, FileLock2, KeyRound, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router-dom';
import { command } from '../commands.ts';
import { Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { CREATE_STEPS } from '../onboarding/create.tsx';
import { type Draft, newWalletOf, type Step, type StepProps } from '../onboarding/draft.ts';
import { SIGNER_STEPS, SignerMethods } from '../onboarding/signers.tsx';
import { PHRASE_STEP, VIEWING_KEY_STEP } from '../onboarding/steps.tsx';
import { hasUnfinishedPhrase, Wizard } from '../onboarding/wizard.tsx';
import { InTab } from './parts.tsx';

const ChooseName = ({ draft, change, back, next }: StepProps): ReactNode => (
  <Form submit="Add the wallet" working="Adding…" onSubmit={next} onBack={back}>
    <Field
      label="Name (optional)"
      hint="Only you see it."
      autoFocus
      value={draft.name}
      onChange={name => change({ name })}
    />
  </Form>
);

const NAME_STEP: Step = { title: 'Name the wallet', Body: ChooseName };
const STEPS = {
  create: [...CREATE_STEPS, NAME_STEP],
  import: [PHRASE_STEP, NAME_STEP],
  watch: [VIEWING_KEY_STEP, NAME_STEP],
  ledger: [...SIGNER_STEPS.ledger, NAME_STEP],
  paired: [...SIGNER_STEPS.paired, NAME_STEP],
  together: [...SIGNER_STEPS.together, NAME_STEP],
  pcli: [...SIGNER_STEPS.pcli, NAME_STEP],
};

export function AddWallet(): ReactNode {
  const navigate = useNavigate();
  const [method, setMethod] = useState<keyof typeof STEPS | undefined>(hasUnfinishedPhrase() ? 'create' : undefined);

  async function add(draft: Draft): Promise<void> {
    await command('addWallet', newWalletOf(draft));
    await navigate('/');
  }

  if (method)
    return <Wizard method={method} steps={STEPS[method]} onFinish={add} onLeave={() => setMethod(undefined)} />;
  return (
    <Page title="Add a wallet" back="/settings/wallets">
      <InTab>
        <ul className="card list">
          <Item
            icon={<Plus />}
            title="Create a wallet"
            detail="With a new recovery phrase"
            onClick={() => setMethod('create')}
          />
          <Item
            icon={<KeyRound />}
            title="Import a wallet"
            detail="From its recovery phrase"
            onClick={() => setMethod('import')}
          />
          <Item
            icon={<Eye />}
            title="Add a view-only wallet"
            detail="From its full viewing key"
            onClick={() => setMethod('watch')}
          />
          <Item
            icon={<FileLock2 />}
            title="Restore a backup"
            detail="From a file that Gloam saved"
            to="/settings/restore"
          />
        </ul>
        <SignerMethods onBegin={setMethod} />
      </InTab>
    </Page>
  );
}
