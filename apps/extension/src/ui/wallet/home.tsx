import { formatAddress } from '@gloam/protocol/address';
import { formatValueView } from '@gloam/protocol/assets';
import { displayName } from '@gloam/protocol/display-text';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { QrCode } from '../components/qr-code.tsx';
import { Card, Problem, Screen } from '../components/screen.tsx';
import { inToolbar } from '../place.ts';
import { view } from '../services.ts';
import type { UnlockedState } from '../wallet-state.ts';
import { SyncProgress } from './sync-progress.tsx';
import { useRead } from './use-read.ts';

export function Home({ state: { node, sync } }: { state: UnlockedState }): ReactNode {
  const tools = (
    <>
      {/* In a tab, because the toolbar popup would close, and so cancel its request, as the approval window opens. */}
      <Link className="button quiet" to="/tools" target={inToolbar ? '_blank' : undefined}>
        Tools
      </Link>
      <Link className="button quiet" to="/settings">
        Settings
      </Link>
      <button className="quiet" onClick={() => void command('lock', {})}>
        Lock
      </button>
    </>
  );
  return (
    <Screen tools={tools}>
      <SyncProgress chain={displayName(node.chainId)} sync={sync} />
      <Balances height={sync?.height} isSynced={sync?.state === 'synced'} />
      <Receive />
    </Screen>
  );
}

/** The receipts of finished positions and auctions: notes, but worth nothing. */
const RECEIPT = /^(lpnft_withdrawn|auctionnft_([2-9]|\d\d))/;

async function readBalances(): Promise<[account: number, amounts: string[]][]> {
  const rows = [];
  for await (const { accountAddress, balanceView } of view.balances({})) {
    if (!balanceView || accountAddress?.addressView.case !== 'decoded') continue;
    const metadata = balanceView.valueView.case === 'knownAssetId' ? balanceView.valueView.value.metadata : undefined;
    if (RECEIPT.test(metadata?.base ?? '')) continue;
    const account = accountAddress.addressView.value.index?.account ?? 0;
    rows.push({ account, rank: Number(metadata?.priorityScore ?? 0), base: metadata?.base ?? '', balanceView });
  }
  rows.sort((a, b) => a.account - b.account || b.rank - a.rank || a.base.localeCompare(b.base));
  const byAccount = Map.groupBy(rows, row => row.account);
  return [...byAccount].map(([account, held]) => [account, held.map(row => formatValueView(row.balanceView))]);
}

function Balances({ height, isSynced }: { height?: number; isSynced: boolean }): ReactNode {
  const { value: accounts, problem } = useRead(readBalances, height);
  const empty = !accounts
    ? 'Loading…'
    : isSynced
      ? 'Nothing yet. Share your address to get paid.'
      : 'Nothing found so far.';
  return (
    <>
      <Problem>{problem}</Problem>
      {!accounts?.length && (
        <Card title="Balances">
          <p className="muted">{empty}</p>
        </Card>
      )}
      {accounts?.map(([account, amounts]) => (
        <Card key={account} title={`Account ${account}`}>
          <ul className="list">
            {amounts.map((amount, i) => (
              <li key={i} className={i === 0 ? 'amount large' : 'amount'}>
                {amount}
              </li>
            ))}
          </ul>
        </Card>
      ))}
    </>
  );
}

const readAddress = async (): Promise<string | undefined> => {
  const { address } = await view.addressByIndex({ addressIndex: { account: 0 } });
  return address && formatAddress(address);
};

function Receive(): ReactNode {
  const { value: address } = useRead(readAddress);
  const [copied, setCopied] = useState(false);
  if (!address) return null;
  const copy = (): void => void navigator.clipboard.writeText(address).then(() => setCopied(true));
  return (
    <Card title="Address of account 0">
      <QrCode text={address} label="QR code of the address" />
      <p className="address">{address}</p>
      <button onClick={copy} onBlur={() => setCopied(false)}>
        {copied ? 'Copied' : 'Copy the address'}
      </button>
    </Card>
  );
}
