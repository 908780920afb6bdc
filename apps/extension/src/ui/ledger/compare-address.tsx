import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { withLedger } from './with-ledger.ts';

/** The device shows an account's main address. */
export function CompareOnLedger({ account }: { account: number }): ReactNode {
  const [isConfirmed, setConfirmed] = useState(false);
  async function compare(): Promise<void> {
    setConfirmed(false);
    await withLedger(async ledger => ledger.showAddress(account, await command('addressBytes', { account })));
    setConfirmed(true);
  }
  return (
    <div className="card">
      <Form submit="Compare it on the Ledger" working="Look at the Ledger…" onSubmit={compare}>
        {isConfirmed && <Notice tone="good">You confirmed this address on the Ledger.</Notice>}
      </Form>
    </div>
  );
}
