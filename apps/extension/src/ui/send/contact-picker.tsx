import { BookUser } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { Dialog } from '../components/dialog.tsx';
import { Item } from '../components/list.tsx';
import { Empty } from '../components/states.tsx';
import { shortAddress, useContactNames } from '../data/contacts.ts';

export function ContactPicker({ onPick }: { onPick: (address: string) => void }): ReactNode {
  const contacts = useContactNames();
  const [isOpen, setOpen] = useState(false);
  function pick(address: string): void {
    onPick(address);
    setOpen(false);
  }
  return (
    <>
      <button type="button" className="quiet" onClick={() => setOpen(true)}>
        <BookUser />
        Contacts
      </button>
      {isOpen && (
        <Dialog title="Pay a contact" onClose={() => setOpen(false)}>
          {contacts.size === 0 ? (
            <Empty icon={BookUser} title="No contacts yet">
              <Link to="/contacts">Add one</Link>, and you need not paste their address again.
            </Empty>
          ) : (
            <ul className="list">
              {[...contacts].map(([address, name]) => (
                <Item key={address} title={name} detail={shortAddress(address)} onClick={() => pick(address)} />
              ))}
            </ul>
          )}
        </Dialog>
      )}
    </>
  );
}
