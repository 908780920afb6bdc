import { toHex } from '@gloam/client';
import { getAccount, getActionViews, getMemoText } from '@gloam/client/getters';
import { useTransactions } from '@gloam/client/react';
import type { NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { ReactNode } from 'react';
import { Card, Empty } from './card.tsx';
import { formatAmount, type Holding, holdingOf, total } from './values.ts';

const RECENT = 6;
const KINDS: Record<string, string> = {
  swap: 'Swap',
  swapClaim: 'Swap claim',
  positionOpen: 'New position',
  positionOpenView: 'New position',
};

/** The changes that an action makes to the account's balances. Summed over a transaction, they include the fee. */
function changesOf({ actionView: { case: kind, value } }: ActionView, account: number): Holding[] {
  function ownValue(note: NoteView | undefined, sign: bigint): Holding[] {
    if (getAccount.optional()(note?.address) !== account) return [];
    const holding = holdingOf(note?.value);
    return holding.isCurrency ? [{ ...holding, amount: sign * holding.amount }] : [];
  }
  if (kind === 'spend' && value.spendView.case === 'visible') return ownValue(value.spendView.value.note, -1n);
  if (kind === 'output' && value.outputView.case === 'visible') return ownValue(value.outputView.value.note, 1n);
  if (kind !== 'swapClaim' || value.swapClaimView.case !== 'visible') return [];
  const { output1, output2 } = value.swapClaimView.value;
  return [...ownValue(output1, 1n), ...ownValue(output2, 1n)];
}

function Transaction({ info: { id, height, view }, account }: { info: TransactionInfo; account: number }) {
  const actions = getActionViews.optional()(view) ?? [];
  const memo = getMemoText.optional()(view);
  const kind = actions.map(({ actionView }) => KINDS[actionView.case ?? '']).find(Boolean);
  return (
    <li>
      <div className="spread">
        <div>
          <bdi className={memo ? 'memo' : undefined}>{memo || (kind ?? 'No memo')}</bdi>
          <p className="muted fine clip">
            Block {height.toLocaleString('en-US')} · <code>{toHex(id?.inner)}</code>
          </p>
        </div>
        <div className="changes">
          {total(actions.flatMap(action => changesOf(action, account))).map(change => (
            <strong key={change.key} className={change.amount > 0n ? 'gain' : undefined}>
              {change.amount > 0n && '+'}
              {formatAmount(change)} <bdi>{change.symbol}</bdi>
            </strong>
          ))}
        </div>
      </div>
    </li>
  );
}

export function Activity({ account }: { account: number }): ReactNode {
  const { transactions } = useTransactions();
  return (
    <Card title="Recent transactions">
      <Empty list={transactions}>No transactions yet.</Empty>
      <ul>
        {transactions?.slice(0, RECENT).map(info => (
          <Transaction key={toHex(info.id?.inner)} info={info} account={account} />
        ))}
      </ul>
    </Card>
  );
}
