import type { SyncStatus } from '@gloam/services/sync/status';
import type { ReactNode } from 'react';
import { Problem } from '../components/screen.tsx';

const count = (n: number): string => Math.round(n).toLocaleString('en');

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function Scanning({ genesis, height = 0, scannedHeight = height, tip, ...pace }: SyncStatus): ReactNode {
  const [done, total] = genesis ? [genesis.scanned, genesis.total] : [scannedHeight, tip];
  const parts = [
    total !== undefined && `${genesis ? 'Genesis note' : 'Block'} ${count(done)} of ${count(total)}`,
    pace.blocksPerSecond !== undefined && `${count(pace.blocksPerSecond)} blocks/s`,
    pace.secondsLeft !== undefined && `${duration(pace.secondsLeft)} left`,
  ];
  return (
    <>
      <progress aria-label="Sync" value={total ? done / total : 0} />
      <p className="muted small">{parts.filter(Boolean).join(' · ')}</p>
    </>
  );
}

function headline(sync?: SyncStatus): string {
  if (!sync || sync.state === 'connecting') return 'Connecting…';
  if (sync.state === 'synced') return `Synced to block ${count(sync.height ?? 0)}`;
  if (sync.state === 'syncing') return 'Syncing…';
  return sync.height === undefined ? 'Not synced' : `Stopped at block ${count(sync.height)}`;
}

export function SyncProgress({ chain, sync }: { chain: string; sync?: SyncStatus }): ReactNode {
  const isWell = !sync || ['connecting', 'syncing', 'synced'].includes(sync.state);
  return (
    <section className="stack tight" aria-label="Sync">
      <p className="row spread small">
        <span className={sync?.state === 'synced' ? 'good' : undefined}>{headline(sync)}</span>
        <span className="muted whole">{chain}</span>
      </p>
      {sync?.state === 'syncing' && <Scanning {...sync} />}
      {sync?.state === 'synced' && sync.rootCheck === 'unproven' && (
        <p className="muted small">This node gives no proof of the chain's state, so Gloam takes its word for it.</p>
      )}
      {sync?.state === 'synced' && sync.rootCheck === 'proven' && (
        <p className="muted small">{`The node proved its state at block ${count(sync.provenHeight ?? 0)}`}</p>
      )}
      <Problem>{isWell ? undefined : sync.message}</Problem>
    </section>
  );
}
