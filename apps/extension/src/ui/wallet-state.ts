import { backoff } from '@gloam/protocol';
import type { WalletState } from '@gloam/wallet';
import { createContext, use } from 'react';
import { create } from 'zustand';
import { STATE_PORT } from '../contracts/messages.ts';

const RECONNECT_MS = 250;
/** While Chrome registers the service worker anew, a port gets neither an answer nor an end. */
const SILENCE_MS = { first: 1000, longest: 8000 };

/** The wallet's state as the service worker last told it, or undefined until it first has. */
export const useWalletState = create<WalletState | undefined>(set => {
  function follow(silences = 0): void {
    const port = chrome.runtime.connect({ name: STATE_PORT });
    const askAgain = (): void => {
      port.disconnect();
      follow(silences + 1);
    };
    const timer = setTimeout(askAgain, backoff(SILENCE_MS, silences + 1));
    port.onMessage.addListener((state: WalletState) => {
      clearTimeout(timer);
      set(state, true);
    });
    port.onDisconnect.addListener(() => {
      void chrome.runtime.lastError;
      clearTimeout(timer);
      setTimeout(follow, RECONNECT_MS);
    });
  }
  follow();
  return undefined;
});

export type UnlockedState = Extract<WalletState, { phase: 'unlocked' }>;

export const UnlockedContext = createContext<UnlockedState | undefined>(undefined);

/** For screens inside the shell, which exists only while the wallet is unlocked. */
export const useUnlocked = (): UnlockedState => use(UnlockedContext)!;
