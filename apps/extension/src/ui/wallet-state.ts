import type { WalletState } from '@gloam/wallet';
import { createContext, use } from 'react';
import { create } from 'zustand';
import { subscribe } from './commands.ts';

/** The wallet's latest state, or undefined until the service worker has sent it. */
export const useWalletState = create<WalletState | undefined>(set => {
  subscribe('watchState', {}, state => set(state, true));
  return undefined;
});

export type UnlockedState = Extract<WalletState, { phase: 'unlocked' }>;

export const UnlockedContext = createContext<UnlockedState | undefined>(undefined);

/** For screens inside the shell, which exists only while the wallet is unlocked. */
export const useUnlocked = (): UnlockedState => use(UnlockedContext)!;
