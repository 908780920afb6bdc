// The wallet that this service worker has open. It is rebuilt from storage whenever it is needed and missing.
import { GloamError } from '@gloam/protocol/errors';
import { connectEngine } from '@gloam/services/engine/client';
import { openWallet, type Wallet } from '@gloam/services/wallet/wallet';
import { base64 } from '@scure/base';
import { attachEngine } from './attach-engine.ts';
import { isUnlocked, Locked, onLockChange, viewingSide } from './keyring.ts';
import { chosenNode, onNodeChange } from './settings.ts';

export const engine = connectEngine(attachEngine);

let opening: Promise<Wallet> | undefined;

async function open(): Promise<Wallet> {
  const [viewing, node] = await Promise.all([viewingSide(), chosenNode()]);
  if (!viewing || !node) throw new Locked();
  const birthday = viewing.birthday?.chainId === node.chainId ? viewing.birthday : undefined;
  const config = {
    nodeUrl: node.url,
    chainId: node.chainId,
    fullViewingKey: new Uint8Array(base64.decode(viewing.fullViewingKey)),
    databaseKey: base64.decode(viewing.databaseKey),
    birthday: birthday && { height: Number(birthday.height), createdHere: birthday.createdHere },
  };
  engine.sync(config);
  return openWallet(config, engine);
}

/** Opening the wallet starts its sync, which goes on after locking. Only `unlockedWallet` may lead to a reply. */
function watchedWallet(): Promise<Wallet> {
  const attempt = (opening ??= open());
  attempt.catch(() => opening === attempt && (opening = undefined));
  return attempt;
}

export async function unlockedWallet(): Promise<Wallet> {
  if (!(await isUnlocked())) throw new Locked();
  return watchedWallet();
}

export function onWalletClosed(listener: (reason: GloamError) => void): () => void {
  const stops = [
    onLockChange(unlocked => unlocked || listener(new Locked())),
    onNodeChange(() => listener(new GloamError('unavailable', 'Gloam reopened the wallet. Try again.'))),
  ];
  return () => stops.forEach(stop => stop());
}

/** Syncs whenever the viewing key is at hand: now, after unlocking, and after a change of node. */
export function keepSyncing(): void {
  // A failure is reported to whoever next asks for the wallet.
  const start = (): void => void watchedWallet().catch(() => undefined);
  onLockChange(start);
  onNodeChange(() => {
    opening?.then(({ database }) => database.close()).catch(() => undefined);
    opening = undefined;
    start();
  });
  start();
}
