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
import { useState, type ReactNode } from 'react';
import { Activity } from './activity.tsx';
import { Alert, Card, Empty } from './card.tsx';
import { Receive } from './receive.tsx';
import { Send } from './send.tsx';
import { Swap } from './swap.tsx';
import { ACCOUNT, formatAmount, holdingOf, total } from './values.ts';

const addressByIndex = { ...ViewService.methods.addressByIndex, service: ViewService };
const appParameters = { ...ViewService.methods.appParameters, service: ViewService };

function Status() {
  const { manifest, disconnect } = usePenumbra();
  const { latest, error } = usePenumbraStream(ViewService, 'statusStream', {}, { keep: 1, retry: true });
  const chainId = useQuery(appParameters, {}, { enabled: !error }).data?.parameters?.chainId;
  const [height, tip] = [latest?.fullSyncHeight ?? 0n, latest?.latestKnownBlockHeight ?? 0n];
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

function Account() {
  const { balances, error } = useBalances({ accountFilter: ACCOUNT });
  // The address is read again after a lock, which is also when the wallet may have become another.
  const address = useQuery(addressByIndex, { addressIndex: ACCOUNT }, { enabled: !error }).data?.address;
  const holdings = balances && total(balances.map(({ balanceView }) => holdingOf(balanceView)));
  const currencies = holdings?.filter(({ isCurrency }) => isCurrency);
  return (
    <>
      <Status />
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
        <Send holdings={currencies ?? []} address={address} />
        <Swap holdings={currencies ?? []} address={address} />
      </div>
      <Activity />
    </>
  );
}

/** Its cache lasts as long as the connection. */
export function Dashboard(): ReactNode {
  const [queries] = useState(() => new QueryClient({ defaultOptions: { queries: { queryKeyHashFn: hashQueryKey } } }));
  return (
    <TransportProvider transport={usePenumbraTransportSync()}>
      <QueryClientProvider client={queries}>
        <Account />
      </QueryClientProvider>
    </TransportProvider>
  );
}
