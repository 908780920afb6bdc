// Locking and unlocking, and every read and change of the vault's contents.
import { logError, logFailure, untilAborted } from '@gloam/protocol';
import {
  checkNewPassword,
  type Copies,
  createVault,
  mendSecondCopy,
  NewerVault,
  parseVault,
  type Phrases,
  readPhrase,
  readPhrases,
  recoverVault,
  saveVault,
  type Vault,
  vaultCondition,
  type VaultContents,
  writeVault,
  WrongPassword,
} from '@gloam/storage';
import { base64 } from '@scure/base';
import { Mutex } from 'async-mutex';
import { Locked } from '../locked.ts';
import type { Stores } from '../platform.ts';
import { viewingOf } from '../viewing.ts';
import { lockTimeOf, type Session } from './session.ts';
import { type Opened, openWithKey, openWithPassword, vaultCopiesIn } from './vault-file.ts';

export interface Keyring {
  copies: Copies;
  /** Serializes access to the vault. Tasks run in the order of the calls. A task that waits for another deadlocks. */
  exclusively: <T>(task: () => Promise<T>) => Promise<T>;
  isUnlocked: () => Promise<boolean>;
  requireUnlocked: () => Promise<void>;
  /** Returns a function that unsubscribes. */
  onLockChange: (listener: (unlocked: boolean) => void) => () => void;
  untilUnlocked(signal: AbortSignal): Promise<void>;
  lock: () => Promise<void>;
  /** Call this at startup, since the app may have been stopped between writing the vault and the session. */
  resume(): Promise<void>;
  /** These three reject while the wallet is locked. Only `phrase` decrypts a recovery phrase. */
  contents(): Promise<VaultContents>;
  phrase(walletId: string): Promise<string>;
  /** `phrases` has the phrases of any wallets that the edit adds. */
  update(edit: (contents: VaultContents) => VaultContents, phrases?: Phrases): Promise<void>;
  /** Makes the vault, and unlocks it. */
  create(password: string, contents: VaultContents, phrases: Phrases): Promise<void>;
  unlock(password: string): Promise<void>;
  unlockSecondCopy(password: string): Promise<void>;
  /** The vault key changes too, so that the old password and an old copy of the disk open nothing that is added later. */
  changePassword(current: string, next: string): Promise<void>;
  /** For actions that need the password again, even while the wallet is unlocked. */
  confirmPassword(password: string): Promise<Opened>;
}

export function createKeyring(stores: Stores, session: Session, now: () => number): Keyring {
  const mutex = new Mutex();
  const exclusively: Keyring['exclusively'] = task => mutex.runExclusive(task);
  const copies = vaultCopiesIn(stores);
  const storedVault = async (): Promise<Vault> => parseVault(await copies.main.read());
  const isUnlocked = async (): Promise<boolean> => (await session.vaultKey()) !== undefined;
  const lock = (): Promise<void> => session.remove(['vaultKey', 'lockAt']);
  const onLockChange: Keyring['onLockChange'] = listener =>
    session.onChange('vaultKey', key => listener(key !== undefined));

  async function requireUnlocked(): Promise<void> {
    if (!(await isUnlocked())) throw new Locked();
  }

  const beginSession = async ({ key, contents }: Opened): Promise<void> =>
    session.set({
      vaultKey: base64.encode(key),
      lockAt: lockTimeOf(contents, now()),
      viewing: viewingOf(contents, await session.viewing()),
    });

  function lockAfterFailure(error: unknown): Promise<void> {
    logError('Could not begin the session, so Gloam locked', error);
    return lock();
  }

  /**
   * Updates the session to match the vault. If that fails it ends the session, which must never serve the wrong wallet.
   */
  const follow = async (contents: VaultContents): Promise<void> =>
    session.set({ viewing: viewingOf(contents, await session.viewing()) }).catch((error: unknown) => {
      logError('Could not update the session, so Gloam locked', error);
      return session.remove();
    });

  /** Locks if the session's key does not open the vault: it is damaged, or a change of password was cut short. */
  async function openWithSession(): Promise<Opened> {
    const key = await session.vaultKey();
    if (!key) throw new Locked();
    const stored = await copies.main.read();
    try {
      return await openWithKey(parseVault(stored), key);
    } catch (error) {
      logError('The session could not open the vault, so Gloam locked', error);
      await lock();
      throw new Locked();
    }
  }

  /**
   * Begins a session. A vault of an older format opens even if it cannot be saved in the new one. The next unlock
   * retries that.
   */
  async function enter(opened: Opened): Promise<void> {
    if ((await storedVault()).format === opened.vault.format) await mendSecondCopy(copies);
    else await saveVault(copies, opened.vault, 'whole').catch(logFailure('Could not save the vault in its new format'));
    await beginSession(opened);
  }

  return {
    copies,
    exclusively,
    isUnlocked,
    requireUnlocked,
    onLockChange,
    lock,

    async untilUnlocked(signal) {
      let stop = (): void => undefined;
      const unlocking = new Promise<void>(resolve => {
        stop = onLockChange(unlocked => {
          if (unlocked) resolve();
        });
      });
      await untilAborted(
        isUnlocked().then(unlocked => (unlocked ? undefined : unlocking)),
        signal,
      ).finally(stop);
    },

    resume: () =>
      exclusively(async () => {
        if (!(await isUnlocked())) return lock();
        await follow((await openWithSession()).contents);
        await mendSecondCopy(copies);
      }),

    contents: () => exclusively(async () => (await openWithSession()).contents),

    phrase: walletId =>
      exclusively(async () => {
        const { vault, key } = await openWithSession();
        return readPhrase(vault, key, walletId);
      }),

    update: (edit, phrases) =>
      exclusively(async () => {
        const { vault, key, contents } = await openWithSession();
        const edited = edit(contents);
        await saveVault(copies, await writeVault(vault, key, edited, phrases), 'whole');
        await follow(edited);
      }),

    async create(password, contents, phrases) {
      const { vault, key } = await createVault(password, contents, phrases);
      await exclusively(async () => {
        await saveVault(copies, vault, 'empty');
        // The wallet exists, whatever happens now.
        await beginSession({ vault, key, contents }).catch(lockAfterFailure);
      });
    },

    unlock: password =>
      exclusively(async () => {
        if ((await vaultCondition(copies)) === 'newer') throw new NewerVault();
        await enter(await openWithPassword(await storedVault(), password));
      }),

    unlockSecondCopy: password =>
      exclusively(async () => enter(await recoverVault(copies, vault => openWithPassword(vault, password)))),

    changePassword: (current, next) =>
      exclusively(async () => {
        await requireUnlocked();
        checkNewPassword(next);
        const old = await openWithPassword(await storedVault(), current).catch((error: unknown) => {
          throw error instanceof WrongPassword ? new WrongPassword('The current password') : error;
        });
        const { contents } = old;
        const { vault, key } = await createVault(next, contents, await readPhrases(old.vault, old.key, contents));
        await saveVault(copies, vault, 'whole');
        // The password has changed, whatever happens now. If the user locked the wallet meanwhile, it stays locked.
        if (await isUnlocked()) await beginSession({ vault, key, contents }).catch(lockAfterFailure);
      }),

    async confirmPassword(password) {
      await requireUnlocked();
      return openWithPassword(await storedVault(), password);
    },
  };
}
