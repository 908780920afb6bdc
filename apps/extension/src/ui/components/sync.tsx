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

/** Whether the validators' signatures stand behind the balances. */
export const verdictOf = ({ isVerified, rootCheck }: SyncStatus): 'Verified' | 'Verifying' | 'Unverified' =>
  isVerified ? 'Verified' : rootCheck === 'unproven' ? 'Unverified' : 'Verifying';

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

function Scanning({
  message,
  genesis,
  download,
  height = 0,
  scannedHeight = height,
  tip,
  ...pace
}: SyncStatus): ReactNode {
  const [done, total] = download
    ? [download.received, download.total]
    : genesis
      ? [genesis.scanned, genesis.total]
      : [scannedHeight, tip];
  const parts = [
    download && `${byteSize(download.received)} of ${byteSize(download.total)}`,
    !download && total !== undefined && `${genesis ? 'Genesis note' : 'Block'} ${count(done)} of ${count(total)}`,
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

export const ClockNotice = ({ sync: { clockErrorMs } = {} }: { sync?: Pick<SyncStatus, 'clockErrorMs'> }): ReactNode =>
  clockErrorMs !== undefined && (
    <Notice tone="warn">
      This computer's clock is about {duration(Math.abs(clockErrorMs) / 1000)} {clockErrorMs > 0 ? 'fast' : 'slow'}.
      Gloam goes by the chain's time.
    </Notice>
  );

/** Above every screen while the wallet is behind the chain, since what the screen says may then be out of date. */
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
