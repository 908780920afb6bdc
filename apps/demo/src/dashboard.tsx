import { TransportProvider, useQuery } from '@connectrpc/connect-query';
import {
  hashQueryKey,
  useBalances,
  usePenumbra,
  usePenumbraStream,
  usePenumbraTransportSync,
} from '@gloam/client/react';
import { ViewService } from '@penumbra-zone/protobuf';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { WithAccount } from './account.tsx';
import { Activity } from './activity.tsx';
import { Alert, Card, Empty } from './card.tsx';
import { Receive } from './receive.tsx';
import { Send } from './send.tsx';
import { Swap } from './swap.tsx';
import { formatAmount, holdingOf, total } from './values.ts';

const addressByIndex = { ...ViewService.methods.addressByIndex, service: ViewService };
const appParameters = { ...ViewService.methods.appParameters, service: ViewService };

function Status() {
  const { manifest, disconnect } = usePenumbra();
  const { latest, error } = usePenumbraStream(ViewService, 'statusStream', {}, { keep: 1, retry: true });
  const chainId = useQuery(appParameters, {}, { enabled: !error }).data?.parameters?.chainId;
  const height = latest?.fullSyncHeight ?? 0n;
  const tip = latest?.latestKnownBlockHeight ?? 0n;
  const isKnown = !error && tip > 0n;
  const [block, last] = [height, tip].map(number => number.toLocaleString('en-US'));
  const text = height >= tip ? `Synced to block ${block}` : `Syncing: block ${block} of ${last}`;
  return (
    <div className="bar">
      <p className="sync" data-synced={isKnown && height >= tip} role="status" aria-label="Sync" aria-live="off">
        {isKnown ? text : 'Waiting for the wallet…'}
        <span className="muted"> · {[manifest?.name, chainId].filter(Boolean).join(' on ')}</span>
      </p>
      <button onClick={() => void disconnect()}>Disconnect</button>
    </div>
  );
}

function Account({ account }: { account: number }) {
  const { balances, error } = useBalances({ accountFilter: { account } });
  const address = useQuery(addressByIndex, { addressIndex: { account } }, { enabled: !error }).data?.address;
  const holdings = balances && total(balances.map(({ balanceView }) => holdingOf(balanceView)));
  const currencies = holdings?.filter(({ isCurrency }) => isCurrency);
  return (
    <>
      <Alert error={error} />
      <div className="columns">
        <Card title="Balances">
          <Empty list={currencies}>Nothing here yet.</Empty>
          <ul>
            {currencies?.map(holding => (
              <li key={holding.key} className="balance">
                <strong>{formatAmount(holding)}</strong> <bdi className="muted">{holding.symbol}</bdi>
              </li>
            ))}
          </ul>
        </Card>
        <Receive address={address} />
        <Send account={account} holdings={currencies ?? []} address={address} />
        <Swap account={account} holdings={currencies ?? []} address={address} />
      </div>
      <Activity account={account} />
    </>
  );
}

/** The query cache lasts as long as the connection, which ends when the user moves this site to another wallet. */
export function Dashboard(): ReactNode {
  const [queries] = useState(() => new QueryClient({ defaultOptions: { queries: { queryKeyHashFn: hashQueryKey } } }));
  return (
    <TransportProvider transport={usePenumbraTransportSync()}>
      <QueryClientProvider client={queries}>
        <Status />
        <WithAccount>{account => <Account account={account} />}</WithAccount>
      </QueryClientProvider>
    </TransportProvider>
  );
}
