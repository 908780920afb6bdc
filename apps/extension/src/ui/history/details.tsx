import { displayText, formatValue, list, signed } from '@gloam/protocol';
import type { Entry } from '@gloam/protocol/history';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { CopyButton } from '../components/copy.tsx';
import { Dialog } from '../components/dialog.tsx';
import { keepWhole } from '../components/figures.tsx';
import { Field, Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { useAccountName } from '../data/accounts.ts';
import { useContactNames } from '../data/contacts.ts';
import { count } from '../format.ts';
import { whenOf } from './when.ts';

const Part = ({ name, children }: { name: string; children: ReactNode }): ReactNode => (
  <section className="stack tight" aria-label={name}>
    <h3>{keepWhole(name)}</h3>
    {children}
  </section>
);

interface DetailsProps {
  entry: Entry;
  isVerified: boolean;
  note: string;
  onNoted: () => Promise<unknown>;
  onClose: () => void;
}

export function Details({ entry, isVerified, note, onNoted, onClose }: DetailsProps): ReactNode {
  const { key, text, height, changes, fees, recipients, memo, returnAddress, transactionId, claimId } = entry;
  const [typed, setTyped] = useState(note);
  const fee = fees.length > 0 && list(fees);
  const nameOf = useAccountName();
  const contacts = useContactNames();
  return (
    <Dialog title="Details" onClose={onClose}>
      <p className="field-label whole">{keepWhole(text)}</p>
      {!isVerified && <p className="warn small">Not verified yet. So far Gloam has only the node’s word for this.</p>}
      {entry.isOutline && (
        <p className="muted small">
          Gloam has not fetched this block's transactions. This is their net effect, with any fee.
        </p>
      )}
      <Facts>
        <Fact name="Block">{count(height)}</Fact>
        <Fact name="Time">{whenOf(entry)}</Fact>
        {fee && <Fact name={entry.kind === 'swap' ? 'Fee, with the claim’s' : 'Fee'}>{fee}</Fact>}
      </Facts>
      <Form
        submit="Save the note"
        onSubmit={() => command('saveNote', { key, text: typed }).then(onNoted).then(onClose)}
      >
        <Field label="Your note" placeholder="Only you see it" value={typed} onChange={setTyped} />
      </Form>
      {changes.length > 0 && (
        <Part name={fee ? 'Balances, with the fee' : 'Balances'}>
          <Facts>
            {changes.map((change, i) => (
              <Fact key={i} name={nameOf(change.account)}>
                <span className={`amount ${change.amount > 0n ? 'good' : ''}`}>{keepWhole(signed(change))}</span>
              </Fact>
            ))}
          </Facts>
        </Part>
      )}
      {recipients.map(({ address, value }, i) => (
        <Part key={i} name={`${formatValue(value)} to ${contacts.get(address) ?? 'this address'}`}>
          <p className="address">{address}</p>
        </Part>
      ))}
      {memo && (
        <Part name="Memo">
          <p className="memo">{displayText(memo)}</p>
        </Part>
      )}
      {returnAddress && (
        <Part name={`Return address${contacts.has(returnAddress) ? `: ${contacts.get(returnAddress)}` : ''}`}>
          <p className="address">{returnAddress}</p>
          <p className="muted small">A sender can write any address here, so it does not prove who paid.</p>
        </Part>
      )}
      {transactionId && (
        <Part name="Transaction id">
          <p className="address">{transactionId}</p>
          <CopyButton text={transactionId} label="Copy the id" />
        </Part>
      )}
      {claimId && (
        <Part name="The claim’s id">
          <p className="address">{claimId}</p>
        </Part>
      )}
    </Dialog>
  );
}
