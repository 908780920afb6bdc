import { formatAddress, parseAddress } from '@gloam/protocol/address';
import { BookUser, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { command } from '../commands.ts';
import { CopyButton } from '../components/copy.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Empty } from '../components/states.tsx';
import { shortAddress, useContactNames } from '../data/contacts.ts';
import { AddressField } from '../fields/address.tsx';
import { useUnlocked } from '../wallet-state.ts';

function NewContact({ onClose }: { onClose: () => void }): ReactNode {
  const known = useContactNames();
  const [name, setName] = useState('');
  const [typed, setTyped] = useState('');
  async function save(): Promise<void> {
    const address = formatAddress(parseAddress(typed));
    if (known.has(address)) throw new Error(`That address is already saved as ${known.get(address)}.`);
    await command('saveContact', { name, address });
    onClose();
  }
  return (
    <Dialog title="New contact" onClose={onClose}>
      <Form submit="Save" onSubmit={save}>
        <Field label="Name" autoFocus value={name} onChange={setName} />
        <AddressField label="Address" value={typed} onChange={setTyped} />
      </Form>
    </Dialog>
  );
}

function Contact({ address, onClose }: { address: string; onClose: () => void }): ReactNode {
  const [name, setName] = useState(useUnlocked().contacts.find(each => each.address === address)?.name ?? '');
  const [isRemoving, setRemoving] = useState(false);
  return (
    <Dialog title="Contact" onClose={onClose}>
      <p className="address">{address}</p>
      {isRemoving ? (
        <Form
          submit="Remove"
          danger
          onBack={() => setRemoving(false)}
          onSubmit={() => command('removeContact', { address }).then(onClose)}
        >
          <p>Remove this contact?</p>
        </Form>
      ) : (
        <>
          <div className="actions">
            <CopyButton text={address} label="Copy" />
            <button onClick={() => setRemoving(true)}>Remove…</button>
          </div>
          <Form submit="Save" onSubmit={() => command('saveContact', { name, address }).then(onClose)}>
            <Field label="Name" value={name} onChange={setName} />
          </Form>
        </>
      )}
    </Dialog>
  );
}

function Contacts(): ReactNode {
  const contacts = useContactNames();
  /** A contact's address, or nothing for a new one. */
  const [open, setOpen] = useState<{ address?: string }>();
  const onClose = (): void => setOpen(undefined);
  const add = (
    <button className="quiet" onClick={() => setOpen({})}>
      <Plus />
      Add a contact
    </button>
  );
  return (
    <Page title="Contacts" tools={add}>
      {contacts.size === 0 ? (
        <Empty icon={BookUser} title="No contacts yet">
          Gloam names a contact when you pay them, and warns of an address that only looks like theirs.
        </Empty>
      ) : (
        <ul className="card list">
          {[...contacts].map(([address, name]) => (
            <Item key={address} title={name} detail={shortAddress(address)} onClick={() => setOpen({ address })} />
          ))}
        </ul>
      )}
      {open && (open.address ? <Contact address={open.address} onClose={onClose} /> : <NewContact onClose={onClose} />)}
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/contacts', Component: Contacts }];
