import { byteSize } from '@gloam/protocol';
import type { SyncStatus } from '@gloam/sync';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from './form.tsx';
import { Notice } from './notice.tsx';
import { count, duration } from '../format.ts';

export function syncHeadline(sync?: SyncStatus): string {
  if (!sync || sync.state === 'connecting') return 'Connecting…';
  if (sync.state === 'synced') return `Synced to block ${count(sync.height ?? 0)}`;
  if (sync.state === 'syncing') return 'Syncing…';
  return sync.height === undefined ? 'Not synced' : `Stopped at block ${count(sync.height)}`;
}

/** Whether the balances are verified against the validators' signatures. */
export function verificationOf({ isVerified, rootCheck }: SyncStatus): 'Verified' | 'Verifying' | 'Unverified' {
  if (isVerified) return 'Verified';
  return rootCheck === 'unproven' ? 'Unverified' : 'Verifying';
}

const Unlinked = ({ message, id }: { message: string; id: string }): ReactNode => (
  <div className="problem stack tight">
    <p role="alert">{message}</p>
    <p>
      <Link to="/settings/node">Add a spare node</Link>, and Gloam goes on if the two agree. Or go on now, if you trust
      this node.
    </p>
    <Form submit="Trust this node's chain" danger onSubmit={() => command('acceptValidators', { id })}>
      {null}
    </Form>
  </div>
);

/** The progress of the current phase: bytes of a download, notes of the genesis block, or blocks. */
function progressOf({ download, genesis, height = 0, scannedHeight = height, tip }: SyncStatus): {
  done: number;
  total?: number;
} {
  if (download) return { done: download.received, total: download.total };
  if (genesis) return { done: genesis.scanned, total: genesis.total };
  return { done: scannedHeight, total: tip };
}

function Scanning(sync: SyncStatus): ReactNode {
  const { message, genesis, download, blocksPerSecond, secondsLeft } = sync;
  const { done, total } = progressOf(sync);
  const parts = [
    download && `${byteSize(download.received)} of ${byteSize(download.total)}`,
    !download && total !== undefined && `${genesis ? 'Genesis note' : 'Block'} ${count(done)} of ${count(total)}`,
    blocksPerSecond !== undefined && `${count(blocksPerSecond)} blocks/s`,
    secondsLeft !== undefined && `${duration(secondsLeft)} left`,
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

export const ClockNotice = ({ sync: { clockErrorMs } = {} }: { sync?: Pick<SyncStatus, 'clockErrorMs'> }): ReactNode =>
  clockErrorMs !== undefined && (
    <Notice tone="warn">
      This computer's clock is about {duration(Math.abs(clockErrorMs) / 1000)} {clockErrorMs > 0 ? 'fast' : 'slow'}.
      Gloam goes by the chain's time.
    </Notice>
  );

/** Shown above every screen while the wallet is behind the chain, since the screen may then be out of date. */
export function SyncNotice({ sync }: { sync?: SyncStatus }): ReactNode {
  if (!sync || sync.state === 'connecting' || (sync.state === 'synced' && !sync.alarm)) return null;
  if (sync.state === 'syncing') return <Scanning {...sync} />;
  if (sync.offeredSet) return <Unlinked message={sync.message} id={sync.offeredSet} />;
  return (
    <div className={`problem ${sync.state === 'line_too_slow' ? 'stack tight' : 'row spread'}`}>
      <p role="alert">{sync.state === 'synced' ? sync.alarm : sync.message}</p>
      <Link className="button quiet" to="/settings/node">
        Nodes
      </Link>
    </div>
  );
}
