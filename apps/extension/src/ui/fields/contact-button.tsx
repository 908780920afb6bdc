import { displayName } from '@gloam/protocol';
import { BookUser } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Picker } from '../components/search.tsx';
import { Empty } from '../components/states.tsx';
import { shortAddress } from '../data/contacts.ts';

interface ContactButtonProps {
  label: string;
  contacts: readonly { name: string; address: string }[];
  onPick: (address: string) => void;
  /** Shown if there are none. */
  children: ReactNode;
}

export function ContactButton({ label, contacts, onPick, children }: ContactButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" className="quiet" onClick={() => setOpen(true)}>
        <BookUser />
        {label}
      </button>
      {isOpen && (
        <Picker
          title={label}
          things={contacts}
          textOf={({ name }) => name}
          rowOf={({ name, address }) => ({ title: displayName(name), detail: shortAddress(address) })}
          onPick={({ address }) => onPick(address)}
          onClose={() => setOpen(false)}
        >
          <Empty icon={BookUser} title="None yet">
            {children}
          </Empty>
        </Picker>
      )}
    </>
  );
}
