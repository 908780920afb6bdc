import { displayName, wholeNumberIn } from '@gloam/protocol';
import type { Account } from '@gloam/storage';
import { Layers, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Dialog } from '../components/dialog.tsx';
import { Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Problem } from '../components/screen.tsx';
import { useRead } from '../data/read.ts';
import { useUnlocked } from '../wallet-state.ts';
import { useAttempt } from './parts.tsx';

export function Accounts(): ReactNode {
  const named = useUnlocked().wallet.accounts;
  const used = useRead(['used accounts', named.length], () => command('usedAccounts', {}), { live: true }).data;
  const accounts = [...new Set([...named.map(({ index }) => index), ...(used ?? [])])]
    .sort((a, b) => a - b)
    .map(index => named.find(account => account.index === index) ?? { index, name: `Account ${index}` });
  const [editing, setEditing] = useState<Account | 'new'>();
  const close = (): void => setEditing(undefined);
  return (
    <Page title="Accounts" back="/settings">
      <ul className="card list" aria-label="Accounts">
        {accounts.map(account => (
          <Item
            key={account.index}
            icon={<Layers />}
            title={displayName(account.name)}
            detail={`Number ${account.index}`}
            onClick={() => setEditing(account)}
          />
        ))}
      </ul>
      <button className="primary" disabled={!used} onClick={() => setEditing('new')}>
        <Plus />
        Add an account
      </button>
      <p className="muted small">
        Each account has its own balances and addresses, and all come from this wallet’s one phrase. Only you see the
        names.
      </p>
      {editing === 'new' && <AddAccount accounts={accounts} onClose={close} />}
      {typeof editing === 'object' && <EditAccount account={editing} onClose={close} />}
    </Page>
  );
}

function AddAccount({ accounts, onClose }: { accounts: Account[]; onClose: () => void }): ReactNode {
  const firstFree = accounts.filter(({ index }, i) => index === i).length;
  const [number, setNumber] = useState(String(firstFree));
  const [name, setName] = useState('');

  async function add(): Promise<void> {
    const index = wholeNumberIn(number);
    if (index === undefined) throw new Error(`An account's number has digits only, such as ${firstFree}.`);
    const taken = accounts.find(account => account.index === index);
    if (taken) throw new Error(`Number ${taken.index} is already on the list, as "${displayName(taken.name)}".`);
    await command('saveAccount', { index, name });
    onClose();
  }

  return (
    <Dialog title="Add an account" onClose={onClose}>
      <Form submit="Add" onSubmit={add}>
        <Field label="Name" placeholder="Savings" autoFocus value={name} onChange={setName} />
        <Field
          label="Number"
          hint="Change it only to find an account that you used in another wallet app."
          inputMode="numeric"
          value={number}
          onChange={setNumber}
        />
      </Form>
    </Dialog>
  );
}

function EditAccount({ account: { index, name }, onClose }: { account: Account; onClose: () => void }): ReactNode {
  const [typed, setTyped] = useState(name);
  const [problem, attempt] = useAttempt();
  return (
    <Dialog title={`Account number ${index}`} onClose={onClose}>
      <Form submit="Rename" onSubmit={() => command('saveAccount', { index, name: typed }).then(onClose)}>
        <Field label="Name" autoFocus value={typed} onChange={setTyped} />
      </Form>
      {index > 0 && (
        <div className="stack tight">
          <button onClick={() => attempt(command('forgetAccount', { index }).then(onClose))}>
            Take it off the list
          </button>
          <p className="muted small">Only its name is forgotten. One that has held funds stays listed by its number.</p>
          <Problem>{problem}</Problem>
        </div>
      )}
    </Dialog>
  );
}
