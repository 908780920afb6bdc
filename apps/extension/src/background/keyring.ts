// The vault on disk, and the keys that stay in memory while the browser runs. Nothing is cached in the service worker.
import { fullViewingKeyOf, signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { signAsValidator } from '@gloam/crypto-wasm/validator-signature';
import { GloamError } from '@gloam/protocol/errors';
import type { Host } from '@gloam/services/call';
import { randomBytes } from '@gloam/storage/seal';
import { createVault, parseVault, readVault, unlockVault, type Vault, type ViewingSide } from '@gloam/storage/vault';
import { base64 } from '@scure/base';
import type { Phase } from '../messages.ts';
import type { NodeSetting } from './settings.ts';

interface Session {
  /** Present only while the wallet is unlocked. */
  vaultKey?: string;
  /** Stays after locking, so that sync goes on until the browser closes. */
  viewing?: ViewingSide;
}

export class Locked extends GloamError {
  constructor() {
    super('unauthenticated', 'Gloam is locked. Unlock it from the toolbar and try again.');
  }
}

const session = (): Promise<Session> => chrome.storage.session.get<Session>(['vaultKey', 'viewing']);
const storedVault = async (): Promise<unknown> => (await chrome.storage.local.get('vault')).vault;

export const viewingSide = async (): Promise<ViewingSide | undefined> => (await session()).viewing;

export const isUnlocked = async (): Promise<boolean> => (await session()).vaultKey !== undefined;

export async function requireUnlocked(): Promise<void> {
  if (!(await isUnlocked())) throw new Locked();
}

export async function phase(): Promise<Phase> {
  if (await isUnlocked()) return 'unlocked';
  return (await storedVault()) === undefined ? 'new' : 'locked';
}

/** Calls back whenever the wallet is locked or unlocked. Returns a function that stops it. */
export function onLockChange(listener: (unlocked: boolean) => void): () => void {
  const filter = ({ vaultKey }: Record<string, chrome.storage.StorageChange>): void => {
    if (vaultKey) listener(vaultKey.newValue !== undefined);
  };
  chrome.storage.session.onChanged.addListener(filter);
  return () => chrome.storage.session.onChanged.removeListener(filter);
}

export async function untilUnlocked(signal: AbortSignal): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const stop = onLockChange(unlocked => unlocked && resolve());
  signal.addEventListener('abort', () => resolve(), { once: true });
  if (!signal.aborted && !(await isUnlocked())) await promise;
  stop();
  signal.throwIfAborted();
}

async function walletIn(vault: Vault, key: Uint8Array): Promise<{ phrase: string; viewing: ViewingSide }> {
  const [wallet] = (await readVault(vault, key)).wallets;
  if (!wallet) throw new GloamError('data_loss', 'The vault holds no wallet.');
  return wallet;
}

async function beginSession(vault: Vault, key: Uint8Array): Promise<void> {
  const { viewing } = await walletIn(vault, key);
  await chrome.storage.session.set<Session>({ vaultKey: base64.encode(key), viewing });
}

/** Makes the vault and unlocks it. The node is saved in the same write, so that there is never one without the other. */
export async function createWallet(wallet: {
  phrase: string;
  password: string;
  birthday: ViewingSide['birthday'];
  node: NodeSetting;
}): Promise<void> {
  const { phrase, password, birthday, node } = wallet;
  const viewing = {
    fullViewingKey: base64.encode((await fullViewingKeyOf(phrase)).inner),
    databaseKey: base64.encode(randomBytes(32)),
    birthday,
  };
  const { vault, key } = await createVault(password, { wallets: [{ phrase, viewing }] });
  await navigator.locks.request('vault', async () => {
    if ((await storedVault()) !== undefined) {
      throw new GloamError('already_exists', 'Gloam already has a wallet, and it was left as it is.');
    }
    await chrome.storage.local.set({ vault, node });
  });
  await beginSession(vault, key);
}

export async function unlock(password: string): Promise<void> {
  const vault = parseVault(await storedVault());
  await beginSession(vault, await unlockVault(vault, password));
}

export const lock = (): Promise<void> => chrome.storage.session.remove('vaultKey');

/** Why this is not the wallet's password, if it is not. */
export async function passwordProblem(password: string): Promise<string | undefined> {
  const vault = parseVault(await storedVault());
  return unlockVault(vault, password).then(
    () => undefined,
    (error: Error) => error.message,
  );
}

/** The only place where the phrase is read after onboarding. */
async function unlockedPhrase(): Promise<string> {
  const { vaultKey } = await session();
  if (vaultKey === undefined) throw new Locked();
  return (await walletIn(parseVault(await storedVault()), base64.decode(vaultKey))).phrase;
}

/** Call these only with what the user approved. */
export const signers: Pick<Host, 'sign' | 'signAsValidator'> = {
  sign: async plan => signPlan(await unlockedPhrase(), plan),
  signAsValidator: async message => signAsValidator(await unlockedPhrase(), message),
};
