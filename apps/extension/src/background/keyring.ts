// Locking and unlocking, and every read and change of the vault's contents.
import { signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { signAsValidator } from '@gloam/crypto-wasm/validator-signature';
import { GloamError } from '@gloam/protocol/errors';
import type { Host } from '@gloam/services/call';
import { checkNewPassword } from '@gloam/storage/password';
import {
  createVault,
  NewerVault,
  parseVault,
  readVault,
  unlockVault,
  type Vault,
  writeVault,
  WrongPassword,
} from '@gloam/storage/vault';
import type { StoredWallet, VaultContents } from '@gloam/storage/vault-contents';
import { mendSecondCopy, recoverVault, saveVault, vaultCondition } from '@gloam/storage/vault-copies';
import { walletIn } from '@gloam/storage/vault-edits';
import { base64 } from '@scure/base';
import { deadlineOf, onSessionChange, type Session, vaultKey, viewingOf, viewingSide } from './session.ts';
import { copies, withVault } from './vault-store.ts';

interface Opened {
  vault: Vault;
  key: Uint8Array;
  contents: VaultContents;
}

export class Locked extends GloamError {
  constructor() {
    super('unauthenticated', 'Gloam is locked. Unlock it from the toolbar and try again.');
  }
}

export const isUnlocked = async (): Promise<boolean> => (await vaultKey()) !== undefined;

export async function requireUnlocked(): Promise<void> {
  if (!(await isUnlocked())) throw new Locked();
}

/** Calls back whenever the wallet is locked or unlocked. Returns a function that stops it. */
export const onLockChange = (listener: (unlocked: boolean) => void): (() => void) =>
  onSessionChange('vaultKey', key => listener(key !== undefined));

export async function untilUnlocked(signal: AbortSignal): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const stop = onLockChange(unlocked => unlocked && resolve());
  signal.addEventListener('abort', () => resolve(), { once: true });
  if (!signal.aborted && !(await isUnlocked())) await promise;
  stop();
  signal.throwIfAborted();
}

export const lock = (): Promise<void> => chrome.storage.session.remove(['vaultKey', 'lockAt']);

const storedVault = async (): Promise<Vault> => parseVault(await copies.main.read());

export async function openWithPassword(vault: Vault, password: string): Promise<Opened> {
  const key = await unlockVault(vault, password);
  return { vault, key, contents: await readVault(vault, key) };
}

const beginSession = async ({ key, contents }: Opened): Promise<void> =>
  chrome.storage.session.set<Session>({
    vaultKey: base64.encode(key),
    lockAt: deadlineOf(contents),
    viewing: viewingOf(contents, await viewingSide()),
  });

/** Brings the session up to the vault. If that fails it ends the session, which must never serve another wallet. */
async function follow(contents: VaultContents): Promise<void> {
  const viewing = viewingOf(contents, await viewingSide());
  await chrome.storage.session.set<Session>({ viewing }).catch(() => chrome.storage.session.clear());
}

/** Locks if the session's key does not open the vault: it is damaged, or a change of password was cut short. */
async function openWithSession(): Promise<Opened> {
  const key = await vaultKey();
  if (!key) throw new Locked();
  const stored = await copies.main.read();
  try {
    const vault = parseVault(stored);
    return { vault, key, contents: await readVault(vault, key) };
  } catch {
    await lock();
    throw new Locked();
  }
}

/** For the start of a service worker, since the last may have died between writing the vault and the session. */
export const resumeSession = (): Promise<void> =>
  withVault(async () => {
    if (!(await isUnlocked())) return lock();
    await follow((await openWithSession()).contents);
    await mendSecondCopy(copies);
  });

export const readContents = (): Promise<VaultContents> => withVault(async () => (await openWithSession()).contents);

export const updateContents = (edit: (contents: VaultContents) => VaultContents): Promise<void> =>
  withVault(async () => {
    const { vault, key, contents } = await openWithSession();
    const edited = edit(contents);
    await saveVault(copies, await writeVault(vault, key, edited), 'whole');
    await follow(edited);
  });

/** Makes the vault, and unlocks it. */
export async function createKeyring(password: string, contents: VaultContents): Promise<void> {
  const { vault, key } = await createVault(password, contents);
  await withVault(async () => {
    await saveVault(copies, vault, 'empty');
    // The wallet exists, whatever happens now.
    await beginSession({ vault, key, contents }).catch(lock);
  });
}

export const unlock = (password: string): Promise<void> =>
  withVault(async () => {
    if ((await vaultCondition(copies)) === 'newer') throw new NewerVault();
    const opened = await openWithPassword(await storedVault(), password);
    await mendSecondCopy(copies);
    await beginSession(opened);
  });

export const unlockSecondCopy = (password: string): Promise<void> =>
  withVault(async () => beginSession(await recoverVault(copies, vault => openWithPassword(vault, password))));

/** The vault key changes too, so that the old password and an old copy of the disk open nothing that is added later. */
export const changePassword = (current: string, next: string): Promise<void> =>
  withVault(async () => {
    await requireUnlocked();
    checkNewPassword(next);
    const { contents } = await openWithPassword(await storedVault(), current).catch((error: unknown) => {
      throw error instanceof WrongPassword ? new WrongPassword('The current password') : error;
    });
    const { vault, key } = await createVault(next, contents);
    await saveVault(copies, vault, 'whole');
    // The password has changed, whatever happens now. If the user locked the wallet meanwhile, it stays locked.
    if (await isUnlocked()) await beginSession({ vault, key, contents }).catch(lock);
  });

/** For what an unlocked wallet does only when it is given the password again. */
export async function confirmPassword(password: string): Promise<Opened> {
  await requireUnlocked();
  return openWithPassword(await storedVault(), password);
}

/** Why this is not the wallet's password, if it is not. */
export const passwordProblem = (password: string): Promise<string | undefined> =>
  confirmPassword(password).then(
    () => undefined,
    (error: Error) => error.message,
  );

export function phraseOf({ phrase }: StoredWallet): string {
  if (phrase !== undefined) return phrase;
  throw new GloamError(
    'failed_precondition',
    'This wallet is view-only, so it cannot sign. Switch to another wallet in Gloam, or import its recovery phrase.',
  );
}

async function activePhrase(): Promise<string> {
  const contents = await readContents();
  return phraseOf(walletIn(contents, contents.activeId));
}

/** Refuses a view-only wallet. It passes while the wallet is locked, when a site may learn nothing. */
export async function requireSigner(): Promise<void> {
  if (await isUnlocked()) await activePhrase();
}

/** Call these only with what the user approved. */
export const signers: Pick<Host, 'sign' | 'signAsValidator'> = {
  sign: async plan => signPlan(await activePhrase(), plan),
  signAsValidator: async message => signAsValidator(await activePhrase(), message),
};
