import { formatValue } from '@gloam/protocol/assets';
import { displayText } from '@gloam/protocol/display-text';
import type { Entry } from '@gloam/protocol/history/entry';
import type { ReactNode } from 'react';
import { CopyButton } from '../components/copy.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { useAccountName } from '../data/accounts.ts';
import { useContactNames } from '../data/contacts.ts';
import { count } from '../format.ts';
import { whenOf } from './when.ts';

const Part = ({ name, children }: { name: string; children: ReactNode }): ReactNode => (
  <section className="stack tight" aria-label={name}>
    <h3>{name}</h3>
    {children}
  </section>
);

export function Details({ entry, onClose }: { entry: Entry; onClose: () => void }): ReactNode {
  const { text, height, changes, fee, recipients, memo, returnAddress, transactionId } = entry;
  const [nameOf, contacts] = [useAccountName(), useContactNames()];
  return (
    <Dialog title="Details" onClose={onClose}>
      <p className="field-label whole">{text}</p>
      {entry.isOutline && (
        <p className="muted small">
          Gloam has not fetched this block's transactions. This is their net effect, with any fee.
        </p>
      )}
      <Facts>
        <Fact name="Block">{count(height)}</Fact>
        <Fact name="Time">{whenOf(entry)}</Fact>
        {fee && <Fact name="Fee">{formatValue(fee)}</Fact>}
      </Facts>
      {changes.length > 0 && (
        <Part name={fee ? 'Balances, with the fee' : 'Balances'}>
          <Facts>
            {changes.map((change, i) => (
              <Fact key={i} name={nameOf(change.account)}>
                <span
                  className={`amount ${change.amount > 0n ? 'good' : ''}`}
                >{`${change.amount > 0n ? '+' : ''}${formatValue(change)}`}</span>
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
    </Dialog>
  );
}
