import { displayName } from '@gloam/protocol/display-text';
import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { FirstBlockField } from '../onboarding/fields.tsx';
import { useUnlocked } from '../wallet-state.ts';

export function Rescan(): ReactNode {
  const { wallet, node } = useUnlocked();
  const [navigate, reads] = [useNavigate(), useQueryClient()];
  const [typed, setTyped] = useState<string>();
  const stored = useRead(['first block', wallet.id], async () => String((await command('firstBlock', {})) ?? ''));

  async function rescan(birthday: string): Promise<void> {
    await command('rescan', { birthday });
    reads.removeQueries();
    await navigate('/');
  }

  return (
    <Page title="Rescan" back="/settings">
      <p className="muted whole">
        Gloam forgets the balances and history of <strong>{displayName(wallet.name)}</strong> on{' '}
        {displayName(node.chainId)}, and reads them from the chain again. Your funds, names and contacts are not
        touched.
      </p>
      <Loaded query={stored}>
        {first => (
          <Form submit="Scan again" working="Starting…" onSubmit={() => rescan(typed ?? first)}>
            <FirstBlockField values={{ birthday: typed ?? first }} change={({ birthday }) => setTyped(birthday)} />
          </Form>
        )}
      </Loaded>
    </Page>
  );
}
