import { displayName, formatAddress, parseAddress } from '@gloam/protocol';
import { BookUser, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { command } from '../commands.ts';
import { CopyButton } from '../components/copy.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { matching, SearchBox } from '../components/search.tsx';
import { Empty } from '../components/states.tsx';
import { shortAddress, useContactNames } from '../data/contacts.ts';
import { useDraft } from '../data/drafts.tsx';
import { AddressField } from '../fields/address.tsx';
import { inToolbar } from '../place.ts';
import { useUnlocked } from '../wallet-state.ts';

function NewContact({ onClose }: { onClose: () => void }): ReactNode {
  const known = useContactNames();
  const {
    values: { name, typed },
    bind,
    clear,
  } = useDraft('contact', { name: '', typed: '' });
  async function save(): Promise<void> {
    const address = formatAddress(parseAddress(typed));
    if (known.has(address)) throw new Error(`That address is already saved as ${known.get(address)}.`);
    await command('saveContact', { name, address });
    clear();
    onClose();
  }
  return (
    <Dialog title="New contact" onClose={onClose}>
      <Form submit="Save" onSubmit={save}>
        <Field label="Name" autoFocus {...bind('name')} />
        <AddressField label="Address" {...bind('typed')} />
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
  const [open, setOpen] = useState<{ address?: string } | undefined>(
    useDraft('contact', {}).isBegun && inToolbar ? {} : undefined,
  );
  const [typed, setTyped] = useState('');
  const { counterpartyContacts } = useUnlocked();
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
        <>
          {contacts.size > 5 && <SearchBox label="Search contacts" value={typed} onChange={setTyped} />}
          <ul className="card list">
            {matching([...contacts], typed, ([, name]) => name).map(([address, name]) => (
              <Item key={address} title={name} detail={shortAddress(address)} onClick={() => setOpen({ address })} />
            ))}
          </ul>
        </>
      )}
      {counterpartyContacts.length > 0 && (
        <Card title="On other chains">
          <ul className="list">
            {counterpartyContacts.map(({ name, address }) => (
              <Item
                key={address}
                title={displayName(name)}
                detail={displayName(address)}
                value={
                  <button className="quiet" onClick={() => void command('removeContact', { address })}>
                    Remove
                  </button>
                }
              />
            ))}
          </ul>
        </Card>
      )}
      {open && (open.address ? <Contact address={open.address} onClose={onClose} /> : <NewContact onClose={onClose} />)}
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/contacts', Component: Contacts }];
