import { type ReactNode, useState } from 'react';
import type { AccountOption } from '@gloam/wallet';
import { Card } from '../components/screen.tsx';
import { AccountSelect } from './account-select.tsx';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';

export function AddressPrompt(props: {
  context: PromptContext;
  accounts: AccountOption[];
  account: number;
}): ReactNode {
  const { context, accounts } = props;
  const [account, setAccount] = useState(props.account);
  return (
    <PromptFrame context={context} title="asks for an address">
      <AccountSelect label="Receive in" accounts={accounts} value={account} onChange={setAccount} />
      <Card title="It will get">
        <p>One new address, at which it can pay you. Nobody can link it to your other addresses.</p>
      </Card>
      <Card title="It will not get">
        <p>A connection, your balances, your history, or which account you chose.</p>
      </Card>
      <DecisionButtons context={context} approve="Allow" choices={{ account }} />
    </PromptFrame>
  );
}
