import { displayName } from '@gloam/protocol';
import { Users, Wallet } from 'lucide-react';
import { type ReactNode, useEffect, useState, useSyncExternalStore } from 'react';
import { Link } from 'react-router-dom';
import { Notice } from '../components/notice.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useIsVisible } from '../data/hidden.ts';
import { type Holding, useHoldings } from '../data/holdings.ts';
import { count } from '../format.ts';
import { lazily } from '../lazily.tsx';
import { PLACES } from '../places.ts';
import { AddressCard } from '../receive/address-card.tsx';
import { useAddress } from '../receive/use-address.ts';
import { useUnlocked } from '../wallet-state.ts';
import { AccountCard, isShown } from './account-card.tsx';
import { NewsCard } from './news.tsx';
import { Notices } from './notices.tsx';
import { PaymentsToCheck } from './to-check.tsx';
import { TotalWorth } from './total.tsx';
import { Waiting } from './waiting.tsx';
import './home.css';

const SHORTCUTS = PLACES.filter(({ name }) => ['Send', 'Receive', 'Swap', 'Shield'].includes(name));

const Recent = lazily(async () => (await import('../history/recent.tsx')).Recent);
const WIDE = matchMedia('(width >= 1000px)');
const onResize = (listener: () => void) => {
  WIDE.addEventListener('change', listener);
  return () => WIDE.removeEventListener('change', listener);
};

/** An imported wallet may have been given too late a first block. */
function SkippedBlocks({ isEmpty }: { isEmpty?: boolean }): ReactNode {
  const { firstBlock } = useUnlocked().wallet;
  if (!firstBlock || firstBlock.createdHere || firstBlock.height === 0) return null;
  const text = (
    <>
      Gloam skipped the blocks before {count(firstBlock.height)}, so anything that arrived earlier is missing.{' '}
      <Link to="/settings/rescan?from=start">Scan from the start</Link>
    </>
  );
  return isEmpty ? <Notice tone="warn">{text}</Notice> : <p>{text}</p>;
}

function EmptyWallet(): ReactNode {
  const isSynced = useUnlocked().sync?.state === 'synced';
  const { refetch } = useHoldings();
  // Balances that were read during the sync may be out of date at its end.
  const [isReadSinceSync, setIsReadSinceSync] = useState(isSynced);
  useEffect(() => {
    // An earlier read can end after a later one.
    let isLatest = true;
    void refetch().then(() => {
      if (isLatest) setIsReadSinceSync(isSynced);
    });
    return () => {
      isLatest = false;
    };
  }, [isSynced, refetch]);
  const isSure = isSynced && isReadSinceSync;
  const { data: address } = useAddress(0);
  return (
    <>
      <SkippedBlocks isEmpty />
      <Empty icon={Wallet} title={isSure ? 'Nothing yet' : 'Nothing found so far'}>
        {isSure ? 'Share this address to get paid, or shield assets from another chain.' : 'Gloam is still looking.'}
      </Empty>
      {address && <AddressCard address={address} />}
    </>
  );
}

function Balances({ all }: { all: Holding[] }): ReactNode {
  const isVisible = useIsVisible();
  const holdings = all.filter(({ asset }) => isVisible(asset));

  const accounts = Map.groupBy(holdings.filter(isShown), ({ account }) => account);
  const isShared = useUnlocked().wallet.signer === 'threshold';
  const isWide = useSyncExternalStore(onResize, () => WIDE.matches);
  return (
    <div className="columns">
      <div className="stack">
        <TotalWorth />
        <div className="shortcuts">
          {SHORTCUTS.map(({ to, name, icon: Icon }) => (
            <Link key={to} className="button" to={to}>
              <Icon />
              {name}
            </Link>
          ))}
        </div>
        {isShared && (
          <Link className="button" to="/co-sign">
            <Users />
            Co-sign a transaction
          </Link>
        )}
        <NewsCard />
        <PaymentsToCheck />
        <Notices holdings={holdings} />
        <Waiting holdings={holdings} />
        {[...accounts].map(([account, held]) => (
          <AccountCard key={account} account={account} holdings={held} />
        ))}
        {accounts.size === 0 ? (
          <EmptyWallet />
        ) : (
          <div className="home-footer muted small">
            <SkippedBlocks />
          </div>
        )}
      </div>
      {isWide && <Recent />}
    </div>
  );
}

export function Home(): ReactNode {
  const { node, sync } = useUnlocked();
  const proof = sync?.state === 'synced' && sync.rootCheck;
  return (
    <>
      <h1 className="visually-hidden">Home</h1>
      <Loaded query={useHoldings()}>{holdings => <Balances all={holdings} />}</Loaded>
      <footer className="home-footer muted small whole">
        <p>{displayName(node.chainId)}</p>
        {proof && Boolean(sync?.missingTransactions) && (
          <Link className="warn" to="/history">
            {sync?.message}
          </Link>
        )}
        {proof === 'proven' && (
          <p>{`The validators signed for your notes up to block ${count(sync?.provenHeight ?? 0)}`}</p>
        )}
        {proof === 'unproven' && (
          <p className="warn">
            Unverified: this node gives no proof of the chain's state, so it could have invented these balances.
          </p>
        )}
      </footer>
    </>
  );
}
