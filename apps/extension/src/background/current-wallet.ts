// The wallet that this service worker has open. It is rebuilt from the session whenever it is missing or out of date.
import { GloamError } from '@gloam/protocol/errors';
import { connectEngine } from '@gloam/services/engine/client';
import type { WalletConfig } from '@gloam/services/engine/messages';
import { openWallet, type Wallet } from '@gloam/services/wallet/wallet';
import { base64 } from '@scure/base';
import { attachEngine } from './attach-engine.ts';
import { Locked, onLockChange, requireUnlocked, resumeSession } from './keyring.ts';
import { onSessionChange, type Viewing, viewingSide } from './session.ts';

export const engine = connectEngine(attachEngine);

let current: { identity: string; wallet: Promise<Wallet> } | undefined;
/** No wallet opens before this settles. */
let pause: Promise<unknown> = Promise.resolve();
const closeListeners = new Set<(reason: GloamError) => void>();

const configOf = ({ nodeUrl, chainId, fullViewingKey, databaseKey, birthday }: Viewing): WalletConfig => ({
  nodeUrl,
  chainId,
  fullViewingKey: new Uint8Array(base64.decode(fullViewingKey)),
  databaseKey: base64.decode(databaseKey),
  birthday: birthday && { height: birthday.height, createdHere: birthday.createdHere },
});

function close(): void {
  if (!current) return;
  current.wallet.then(({ database }) => database.close()).catch(() => undefined);
  current = undefined;
  const reason = new GloamError('unavailable', 'Gloam reopened the wallet. Try again.');
  closeListeners.forEach(listener => listener(reason));
}

/** Opening the wallet starts its sync, which goes on after locking. Only `unlockedWallet` may lead to a reply. */
async function watchedWallet(): Promise<Wallet> {
  const awaited = pause;
  const viewing = await awaited.then(viewingSide);
  if (awaited !== pause) return watchedWallet();
  if (!viewing) throw new Locked();
  const config = configOf(viewing);
  const identity = JSON.stringify(config);
  if (current?.identity === identity) return current.wallet;
  close();
  engine.sync(config);
  const attempt = (current = { identity, wallet: openWallet(config, engine) });
  attempt.wallet.catch(() => current === attempt && (current = undefined));
  return attempt.wallet;
}

// A failure is reported to whoever next asks for the wallet.
const start = (): void => void watchedWallet().catch(() => undefined);

export async function unlockedWallet(): Promise<Wallet> {
  const wallet = await requireUnlocked().then(watchedWallet);
  await requireUnlocked();
  return wallet;
}

export function onWalletClosed(listener: (reason: GloamError) => void): () => void {
  closeListeners.add(listener);
  const stop = onLockChange(unlocked => unlocked || listener(new Locked()));
  return () => (closeListeners.delete(listener), stop());
}

/** Runs `task` while no thread has a wallet's database open. */
export function whileClosed(task: () => Promise<void>): Promise<void> {
  const done = pause.then(async () => {
    close();
    await engine.stop();
    await task();
  });
  pause = done.catch(() => undefined);
  start();
  return done;
}

/** Syncs whenever the viewing key is at hand: now, after unlocking, and after a change of wallet or node. */
export function keepSyncing(): void {
  pause = resumeSession().catch(() => undefined);
  onLockChange(start);
  onSessionChange('viewing', start);
  start();
}
