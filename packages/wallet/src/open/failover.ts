// When the node in use fails, the wallet switches to a spare that the user accepted for this chain, and never to any
// other.
import { backoff, logEvent, logFailure } from '@gloam/protocol';
import type { SyncState, SyncStatus } from '@gloam/sync';
import type { Engine } from '../engine/client.ts';
import type { ViewingSource } from '../viewing.ts';
import { betterNode } from './better-node.ts';
import type { OpenWallets } from './open-wallets.ts';

/** A node gets this long to recover before the wallet reveals itself to another. */
const GRACE_MS = { first: 4000, longest: 120_000 };
const NODE_FAULTS: SyncState[] = [
  'node_unreachable',
  'node_stale',
  'line_too_slow',
  'wrong_chain',
  'bad_blocks',
  'tree_mismatch',
  'bad_signatures',
];

export function failOverWhenNeeded(source: ViewingSource, engine: Engine, wallets: OpenWallets): void {
  let fault: SyncStatus | undefined;
  let tries = 0;
  let isWaiting = false;

  async function tryOthers(): Promise<void> {
    if (fault) tries++;
    const viewing = await source.read();
    const better = viewing && fault && (await betterNode(viewing, fault));
    if (better && fault) {
      logEvent('Changed to a spare node');
      await source.switchNode(viewing, better);
    }
  }

  function wait(): void {
    if (!fault || isWaiting) return;
    isWaiting = true;
    const again = (): void => {
      isWaiting = false;
      wait();
    };
    setTimeout(
      () => void tryOthers().catch(logFailure('Could not change to a spare node')).then(again),
      backoff(GRACE_MS, tries + 1),
    );
  }

  engine.onStatus(() => {
    const status = wallets.status();
    if (status?.state === 'synced') tries = 0;
    // Between two attempts the state is `connecting`, which shows neither a fault nor a recovery.
    if (status?.state !== 'connecting') fault = status && NODE_FAULTS.includes(status.state) ? status : undefined;
    wait();
  });
}
