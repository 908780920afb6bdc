// When the node in use fails, the wallet turns to another that the user accepted for this chain, and to no other.
import type { SyncState, SyncStatus } from '@gloam/services/sync/status';
import { betterNode } from './better-node.ts';
import { engine } from './current-wallet.ts';
import { type Session, type Viewing, viewingSide } from './session.ts';
import { withVault } from './vault-store.ts';

/** A node gets this long to recover before another is told of this wallet. It doubles while the trouble lasts. */
const PATIENCE_MS = { first: 4000, max: 120_000 };
const NODE_FAULTS: SyncState[] = ['node_unreachable', 'node_stale', 'wrong_chain', 'bad_blocks', 'tree_mismatch'];

/** Changes nothing if the user has changed the wallet's nodes since `viewing` was read. */
export const turnTo = (viewing: Viewing, nodeUrl: string): Promise<void> =>
  withVault(async () => {
    const now = await viewingSide();
    if (now?.nodeUrls.join(' ') !== viewing.nodeUrls.join(' ')) return;
    await chrome.storage.session.set<Session>({ viewing: { ...now, nodeUrl } });
  });

export function failOverWhenNeeded(): void {
  let fault: SyncStatus | undefined;
  let patience = PATIENCE_MS.first;
  let isWaiting = false;

  async function tryOthers(): Promise<void> {
    const viewing = await viewingSide();
    const better = viewing && fault && (await betterNode(viewing, fault));
    if (better && fault) await turnTo(viewing, better);
  }

  function wait(): void {
    if (!fault || isWaiting) return;
    isWaiting = true;
    setTimeout(() => {
      if (fault) patience = Math.min(patience * 2, PATIENCE_MS.max);
      void tryOthers()
        .catch(console.error)
        .then(() => ((isWaiting = false), wait()));
    }, patience);
  }

  engine.onStatus(() => {
    const status = engine.status();
    if (status?.state === 'synced') patience = PATIENCE_MS.first;
    // Between two attempts sync is connecting, which says nothing of the node yet.
    if (status?.state !== 'connecting') fault = status && NODE_FAULTS.includes(status.state) ? status : undefined;
    wait();
  });
}
