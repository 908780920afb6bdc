import type { SyncStatus } from '@gloam/services/sync/status';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { count, duration } from '../format.ts';

export function syncHeadline(sync?: SyncStatus): string {
  if (!sync || sync.state === 'connecting') return 'Connecting…';
  if (sync.state === 'synced') return `Synced to block ${count(sync.height ?? 0)}`;
  if (sync.state === 'syncing') return 'Syncing…';
  return sync.height === undefined ? 'Not synced' : `Stopped at block ${count(sync.height)}`;
}

function Scanning({ message, genesis, height = 0, scannedHeight = height, tip, ...pace }: SyncStatus): ReactNode {
  const [done, total] = genesis ? [genesis.scanned, genesis.total] : [scannedHeight, tip];
  const parts = [
    total !== undefined && `${genesis ? 'Genesis note' : 'Block'} ${count(done)} of ${count(total)}`,
    pace.blocksPerSecond !== undefined && `${count(pace.blocksPerSecond)} blocks/s`,
    pace.secondsLeft !== undefined && `${duration(pace.secondsLeft)} left`,
  ];
  return (
    <section className="stack tight" aria-label="Sync">
      <progress aria-label="Sync" value={total ? done / total : 0} />
      <p className="muted small">
        {message} {parts.filter(Boolean).join(' · ')}
      </p>
    </section>
  );
}

/** Above every screen while the wallet is behind the chain, since what the screen says may then be out of date. */
export function SyncNotice({ sync }: { sync?: SyncStatus }): ReactNode {
  if (!sync || sync.state === 'connecting' || sync.state === 'synced') return null;
  if (sync.state === 'syncing') return <Scanning {...sync} />;
  return (
    <div className="problem row spread">
      <p role="alert">{sync.message}</p>
      <Link className="button quiet" to="/settings/node">
        Nodes
      </Link>
    </div>
  );
}
