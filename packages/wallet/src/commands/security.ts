import { formatViewingKey, GloamError } from '@gloam/protocol';
import { readPhrase, walletIn } from '@gloam/storage';
import { base64 } from '@scure/base';
import type { Uses } from '../core.ts';
import { ViewOnly } from '../keyring/signers.ts';
import { eraseEverything } from './erase.ts';

export interface SecurityCommands {
  unlock(request: { password: string }): Promise<void>;
  /** Sets the damaged vault aside, and goes on with its second copy. */
  unlockSecondCopy(request: { password: string }): Promise<void>;
  lock(request: object): Promise<void>;
  /** The user did something, so the wallet stays unlocked for longer. */
  touch(request: object): Promise<void>;
  setAutoLock(request: { minutes: number }): Promise<void>;
  changePassword(request: { current: string; next: string }): Promise<void>;
  revealPhrase(request: { id: string; password: string }): Promise<string>;
  revealViewingKey(request: { id: string; password: string }): Promise<string>;
  /** Erases Gloam, for a forgotten password or a vault that cannot be repaired. */
  startOver(request: object): Promise<void>;
}

export function securityCommands(
  core: Uses<'stores' | 'session' | 'keyring' | 'wallets' | 'noteActivity'>,
): SecurityCommands {
  const { keyring, noteActivity } = core;
  return {
    unlock: ({ password }) => keyring.unlock(password),
    unlockSecondCopy: ({ password }) => keyring.unlockSecondCopy(password),
    lock: keyring.lock,
    touch: noteActivity,

    async setAutoLock({ minutes }) {
      await keyring.update(contents => ({ ...contents, autoLockMinutes: minutes }));
      await noteActivity();
    },

    changePassword: ({ current, next }) => keyring.changePassword(current, next),

    async revealPhrase({ id, password }) {
      const { vault, key, contents } = await keyring.confirmPassword(password);
      if (walletIn(contents, id).signer.kind !== 'phrase') throw new ViewOnly();
      return readPhrase(vault, key, id);
    },

    revealViewingKey: async ({ id, password }) =>
      formatViewingKey(base64.decode(walletIn((await keyring.confirmPassword(password)).contents, id).fullViewingKey)),

    async startOver() {
      if (await keyring.isUnlocked())
        throw new GloamError('failed_precondition', 'Gloam is unlocked, so nothing was erased.');
      await eraseEverything(core);
    },
  };
}
