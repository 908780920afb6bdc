import type { ReactNode } from 'react';
import { useAccount, type Account, type Activity } from './account.ts';
import { Alert, Card } from './card.tsx';
import type { View } from './connection.ts';
import { Receive } from './receive.tsx';
import { Send } from './send.tsx';
import { formatAmount } from './values.ts';

function SyncStatus({ sync, chainId, error }: Account) {
  const synced = !error && sync !== undefined && sync.tip > 0n && sync.height >= sync.tip;
  const block = sync?.height.toLocaleString('en-US');
  let text = 'Waiting for the wallet…';
  if (synced) text = `Synced to block ${block}`;
  else if (sync && !error) text = `Syncing: block ${block} of ${sync.tip.toLocaleString('en-US')}`;
  return (
    <p className="sync" data-synced={synced} role="status" aria-label="Sync" aria-live="off">
      {text}
      {chainId && <span className="muted"> · {chainId}</span>}
    </p>
  );
}

const Transaction = ({ id, height, memo, changes }: Activity) => (
  <li>
    <div className="spread">
      <bdi className={memo ? 'memo' : 'muted'}>{memo || 'No memo'}</bdi>
      <div className="changes">
        {changes.map(change => (
          <strong key={change.key} className={change.amount > 0n ? 'gain' : undefined}>
            {change.amount > 0n && '+'}
            {formatAmount(change)} <bdi>{change.symbol}</bdi>
          </strong>
        ))}
      </div>
    </div>
    <p className="muted fine">
      Block {height.toLocaleString('en-US')} · <code>{id}</code>
    </p>
  </li>
);

const Empty = ({ list, children }: { list?: unknown[]; children: string }) =>
  !list?.length && <p className="muted">{list ? children : 'Loading…'}</p>;

export function Dashboard({ view }: { view: View }): ReactNode {
  const account = useAccount(view);
  const { address, balances, activity } = account;
  return (
    <>
      <SyncStatus {...account} />
      <Alert message={account.error} />
      <div className="columns">
        <div className="stack">
          <Card title="Balances">
            <Empty list={balances}>Nothing here yet.</Empty>
            <ul>
              {balances?.map(holding => (
                <li key={holding.key} className="balance">
                  <strong>{formatAmount(holding)}</strong> <bdi className="muted">{holding.symbol}</bdi>
                </li>
              ))}
            </ul>
          </Card>
          {address && <Receive address={address} />}
        </div>
        <Send view={view} balances={balances ?? []} returnAddress={address} />
      </div>
      <Card title="Recent transactions">
        <Empty list={activity}>No transactions yet.</Empty>
        <ul>
          {activity?.map(item => (
            <Transaction key={item.id} {...item} />
          ))}
        </ul>
      </Card>
    </>
  );
}
