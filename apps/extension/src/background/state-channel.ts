import { postIfOpen } from '@gloam/transport/port';
import type { WalletState } from '../messages.ts';
import { engine } from './current-wallet.ts';
import { phase } from './keyring.ts';
import { chosenNode } from './settings.ts';

async function currentState(): Promise<WalletState> {
  const [now, node] = await Promise.all([phase(), chosenNode()]);
  if (now === 'new') return { phase: now };
  return now === 'unlocked' && node ? { phase: now, node, sync: engine.status() } : { phase: 'locked' };
}

/** Keeps one of the wallet's own pages up to date. While the wallet is locked it is told nothing else. */
export function serveState(port: chrome.runtime.Port): void {
  let latest = 0;
  let sent = '';
  const send = (): void => {
    const turn = ++latest;
    void currentState().then(state => {
      // A slow read must not undo a newer one: it could show an unlocked wallet after locking.
      if (turn !== latest || sent === JSON.stringify(state)) return;
      sent = JSON.stringify(state);
      postIfOpen(port, state);
    });
  };
  const stopStatus = engine.onStatus(send);
  chrome.storage.onChanged.addListener(send);
  port.onDisconnect.addListener(() => {
    stopStatus();
    chrome.storage.onChanged.removeListener(send);
  });
  send();
}
