import { displayName } from '@gloam/protocol';
import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useNavigate, useSearchParams } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Page } from '../components/page.tsx';
import { FirstBlockField } from '../onboarding/fields.tsx';
import { useUnlocked } from '../wallet-state.ts';

export function Rescan(): ReactNode {
  const { wallet, node } = useUnlocked();
  const navigate = useNavigate();
  const reads = useQueryClient();
  const [search] = useSearchParams();
  const [typed, setTyped] = useState(search.has('from') ? '' : String(wallet.firstBlock?.height ?? ''));

  async function rescan(birthday: string): Promise<void> {
    await command('rescan', { birthday });
    reads.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'drafts' });
    await navigate('/');
  }

  return (
    <Page title="Rescan" back="/settings">
      <p className="muted whole">
        Gloam forgets the balances and history of <strong>{displayName(wallet.name)}</strong> on{' '}
        {displayName(node.chainId)}, and reads them from the chain again. Your funds, names and contacts are not
        touched.
      </p>
      <Form submit="Scan again" working="Starting…" onSubmit={() => rescan(typed)}>
        <FirstBlockField values={{ birthday: typed }} change={({ birthday = '' }) => setTyped(birthday)} />
      </Form>
    </Page>
  );
}
