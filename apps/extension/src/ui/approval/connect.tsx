import { FULL_GRANT } from '@gloam/services';
import { type ReactNode, useState } from 'react';
import type { AccountOption } from '@gloam/wallet';
import { Card } from '../components/screen.tsx';
import { GrantFields } from '../sites/grant-fields.tsx';
import { useWalletState } from '../wallet-state.ts';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';

function spendingLimitOf(viewOnly: boolean, canSign: boolean): string {
  if (viewOnly) return 'Move funds';
  if (canSign) return 'Move funds, unless you approve each transaction';
  return 'Have you sign its transactions. Like any site, it can ask for a plain payment, which you approve or deny.';
}

export function ConnectPrompt({ context, accounts }: { context: PromptContext; accounts: AccountOption[] }): ReactNode {
  const viewOnly = useWalletState(state => state?.phase === 'unlocked' && state.wallet.viewOnly);
  // Dapps take it for granted that they have every account and can ask to sign.
  const [grant, setGrant] = useState(FULL_GRANT);
  const extent = grant.accounts === 'all' ? 'all your accounts' : 'the chosen accounts';
  return (
    <PromptFrame context={context} title="wants to connect">
      <GrantFields grant={grant} onChange={setGrant} accounts={accounts} viewOnly={viewOnly} />
      <Card title="It will see">
        <p>The balances and addresses of {extent}, and their whole history, with recipients and memos.</p>
      </Card>
      <Card title="It cannot">
        <ul className="list">
          <li>{spendingLimitOf(viewOnly, grant.canSign)}</li>
          <li>See your recovery phrase or your password</li>
        </ul>
      </Card>
      <p className="muted small">You can change this in Settings. It keeps whatever it has seen by then.</p>
      <DecisionButtons context={context} approve="Allow" impossible={grant.accounts.length === 0} choices={{ grant }} />
    </PromptFrame>
  );
}
