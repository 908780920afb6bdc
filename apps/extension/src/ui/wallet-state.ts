import { createContext, use } from 'react';
import { create } from 'zustand';
import { STATE_PORT, type WalletState } from '../messages.ts';

const RECONNECT_MS = 250;

/** The wallet's state as the service worker last told it, or undefined until it first has. */
export const useWalletState = create<WalletState | undefined>(set => {
  const follow = (): void => {
    const port = chrome.runtime.connect({ name: STATE_PORT });
    port.onMessage.addListener((state: WalletState) => set(state, true));
    port.onDisconnect.addListener(() => {
      void chrome.runtime.lastError;
      setTimeout(follow, RECONNECT_MS);
    });
  };
  follow();
  return undefined;
});

export type UnlockedState = Extract<WalletState, { phase: 'unlocked' }>;

export const UnlockedContext = createContext<UnlockedState | undefined>(undefined);

/** For screens inside the shell, which exists only while the wallet is unlocked. */
export const useUnlocked = (): UnlockedState => use(UnlockedContext)!;
