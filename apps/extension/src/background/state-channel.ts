import { vaultCondition } from '@gloam/storage/vault-copies';
import { postIfOpen } from '@gloam/transport/port';
import type { WalletState } from '../messages.ts';
import { engine } from './current-wallet.ts';
import { readContents } from './keyring.ts';
import { nodeInUse, viewingOf, viewingSide } from './session.ts';
import { copies, withVault } from './vault-store.ts';
import { activeIn, summaryOf } from './wallets.ts';

async function storedState(): Promise<WalletState> {
  const contents = await readContents().catch(() => undefined);
  if (!contents) {
    // If storage cannot even be read, an attempt to unlock says so.
    const condition = await withVault(() => vaultCondition(copies)).catch(() => 'whole' as const);
    if (condition === 'empty') return { phase: 'new' };
    return { phase: 'locked', trouble: condition === 'whole' ? undefined : condition };
  }
  return {
    phase: 'unlocked',
    wallet: activeIn(contents),
    wallets: contents.wallets.map(summaryOf),
    contacts: contents.contacts,
    node: nodeInUse(viewingOf(contents, await viewingSide())),
    chosenNode: contents.node,
    spareNodes: contents.spareNodes,
    autoLockMinutes: contents.autoLockMinutes,
  };
}

/** Keeps one of the wallet's own pages up to date. While the wallet is locked it is told nothing else. */
export function serveState(port: chrome.runtime.Port): void {
  let latest = 0;
  let stored: WalletState | undefined;
  let sent = '';

  function send(): void {
    const state = stored?.phase === 'unlocked' ? { ...stored, sync: engine.status() } : stored;
    if (!state || sent === JSON.stringify(state)) return;
    sent = JSON.stringify(state);
    postIfOpen(port, state);
  }

  function read(): void {
    const turn = ++latest;
    stored = undefined;
    void storedState().then(state => {
      // A slow read must not undo a newer one: it could show an unlocked wallet after locking.
      if (turn !== latest) return;
      stored = state;
      send();
    });
  }

  const stopStatus = engine.onStatus(send);
  chrome.storage.onChanged.addListener(read);
  port.onDisconnect.addListener(() => {
    stopStatus();
    chrome.storage.onChanged.removeListener(read);
  });
  read();
}
