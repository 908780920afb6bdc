import { type ReactNode, useState } from 'react';
import type { AccountOption } from '@gloam/wallet';
import { Card } from '../components/screen.tsx';
import { AccountSelect } from './account-select.tsx';
import { type Asking, Decide, Request } from './decide.tsx';

export function AddressPrompt(props: { asking: Asking; accounts: AccountOption[]; account: number }): ReactNode {
  const { asking, accounts } = props;
  const [account, setAccount] = useState(props.account);
  return (
    <Request asking={asking} title="asks for an address">
      <AccountSelect label="Receive in" accounts={accounts} value={account} onChange={setAccount} />
      <Card title="It will get">
        <p>One new address, at which it can pay you. Nobody can link it to your other addresses.</p>
      </Card>
      <Card title="It will not get">
        <p>A connection, your balances, your history, or which account you chose.</p>
      </Card>
      <Decide asking={asking} approve="Allow" choices={{ account }} />
    </Request>
  );
}
