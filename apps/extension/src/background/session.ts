// What stays in memory while the browser runs. It follows the vault, and nothing of it is cached in the service worker.
import type { Birthday, NodeSetting, VaultContents } from '@gloam/storage/vault-contents';
import { walletIn } from '@gloam/storage/vault-edits';
import { base64 } from '@scure/base';

/** What it takes to sync the active wallet. None of it can spend. Byte strings are base64. */
export interface Viewing {
  id: string;
  fullViewingKey: string;
  databaseKey: string;
  birthday?: Birthday;
  chainId: string;
  /** The chosen node, then its spares. */
  nodeUrls: string[];
  /** The one of them that is in use. */
  nodeUrl: string;
}

export interface Session {
  /** Present only while the wallet is unlocked. */
  vaultKey?: string;
  /** When the vault key stops counting, in milliseconds since 1970. */
  lockAt?: number;
  /** Stays after locking, so that sync goes on until the browser closes. */
  viewing?: Viewing;
}

export const viewingSide = async (): Promise<Viewing | undefined> =>
  (await chrome.storage.session.get<Session>('viewing')).viewing;

/** The deadline is checked here too, because an alarm can be late, as after sleep. */
export async function vaultKey(): Promise<Uint8Array | undefined> {
  const { vaultKey: key, lockAt = 0 } = await chrome.storage.session.get<Session>(['vaultKey', 'lockAt']);
  return key !== undefined && Date.now() < lockAt ? base64.decode(key) : undefined;
}

export const deadlineOf = ({ autoLockMinutes }: VaultContents): number => Date.now() + autoLockMinutes * 60_000;

export const nodeInUse = ({ nodeUrl, chainId }: Viewing): NodeSetting => ({ url: nodeUrl, chainId });

/** A spare that has taken over stays in use, until the user chooses another node or removes the spare. */
export function viewingOf(contents: VaultContents, before?: Viewing): Viewing {
  const { id, fullViewingKey, databaseKey, birthdays } = walletIn(contents, contents.activeId);
  const { url, chainId } = contents.node;
  const nodeUrls = [url, ...contents.spareNodes.filter(spare => spare.chainId === chainId).map(spare => spare.url)];
  const nodeUrl = before?.nodeUrls[0] === url && nodeUrls.includes(before.nodeUrl) ? before.nodeUrl : url;
  const birthday = birthdays.find(known => known.chainId === chainId);
  return { id, fullViewingKey, databaseKey, chainId, nodeUrls, nodeUrl, ...(birthday && { birthday }) };
}

/** Calls back when a field changes. Returns a function that stops it. */
export function onSessionChange<Field extends keyof Session>(
  field: Field,
  listener: (now: Session[Field], before: Session[Field]) => void,
): () => void {
  const filter = ({ [field]: change }: Record<string, chrome.storage.StorageChange>): void => {
    if (change) listener(change.newValue as Session[Field], change.oldValue as Session[Field]);
  };
  chrome.storage.session.onChanged.addListener(filter);
  return () => chrome.storage.session.onChanged.removeListener(filter);
}
