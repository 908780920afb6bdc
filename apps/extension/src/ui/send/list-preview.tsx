import { formatValue, list, netOf, type Payee } from '@gloam/protocol';
import type { Order } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { keepWhole } from '../components/figures.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { useContactNames } from '../data/contacts.ts';
import { useFollowPayments } from '../data/payments.ts';
import { useRead } from '../data/read.ts';
import { messageOf } from '../errors.ts';
import { useIsSettled } from '../fields/use-check.ts';
import { count, plural } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

const PAUSE_MS = 200;
const BEHIND = 'Gloam has not caught up with the chain, so it cannot tell yet which of these are paid.';

function Payees({ title, payees }: { title: string; payees: Payee[] }): ReactNode {
  const contacts = useContactNames();
  return (
    payees.length > 0 && (
      <details className="card">
        <summary>
          {keepWhole(`${title}: ${plural(payees.length, 'payment')}, ${list(netOf(payees.map(({ value }) => value)))}`)}
        </summary>
        <Facts>
          {payees.map(({ line, address, value }) => (
            <Fact key={line} name={`${line}. ${contacts.get(address) ?? `…${address.slice(-8)}`}`}>
              {formatValue(value)}
            </Fact>
          ))}
        </Facts>
      </details>
    )
  );
}

interface ListPreviewProps {
  payees: Payee[];
  /** The order, with one row for each payee. */
  order: Omit<Extract<Order, { kind: 'list' }>, 'kind'>;
  /** The user means to pay again what was paid up to this height. */
  onRepeat: (height: number) => void;
}

/** Shows which rows of a list are paid, waiting and due. No row is shown as due until the wallet has confirmed that. */
export function ListPreview({ payees, order, onRepeat }: ListPreviewProps): ReactNode {
  const question = JSON.stringify(order);
  const isSynced = useUnlocked().sync?.state === 'synced';
  const enabled = useIsSettled(question, PAUSE_MS) && isSynced;
  const query = useRead(['list', question], () => command('previewList', order), { live: true, enabled, retry: false });
  useFollowPayments(query);
  const problem = isSynced ? query.error && messageOf(query.error) : BEHIND;
  if (problem || !query.data) {
    return (
      <>
        <Payees title="In the list" payees={payees} />
        {problem && <Notice tone="warn">{problem}</Notice>}
      </>
    );
  }
  const { states, parts, height } = query.data;
  const { paid = [], waiting = [], due = [] } = Object.groupBy(payees, (_, row) => states[row]!);
  return (
    <>
      <Payees title="Already paid, and left out" payees={paid} />
      {paid.length > 0 && (
        <button type="button" className="quiet" onClick={() => onRepeat(height)}>
          Pay them again
        </button>
      )}
      <Payees title="In an unfinished payment on Home, and left out" payees={waiting} />
      <Payees title="To pay" payees={due} />
      {parts > 1 && <Notice>{`These may need ${count(parts)} transactions, each with its own approval.`}</Notice>}
    </>
  );
}
