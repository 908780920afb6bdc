import { logFailure } from '@gloam/protocol';
import type { AssetLabel, Naming } from '@gloam/protocol/registry';
import type { KeyValueStore, VaultContents } from '@gloam/storage';
import type { Keyring } from '../keyring/keyring.ts';
import { unlessLocked } from '../locked.ts';
import type { RegistryKeeper } from './keeper.ts';

export const labelsIn = ({ assetLabels = [], node }: VaultContents, chainId = node.chainId): AssetLabel[] =>
  assetLabels.filter(label => label.chainId === chainId);

/** Returns the same object until a name may have changed. While the wallet is locked, it lacks the user's own names. */
export function followNaming(
  registry: RegistryKeeper,
  keyring: Keyring,
  local: KeyValueStore,
): (chainId: string) => Promise<Naming> {
  const cached = new Map<string, Promise<Naming>>();
  local.onChange(() => cached.clear());
  keyring.onLockChange(() => cached.clear());

  async function read(chainId: string): Promise<Naming> {
    const contents = await keyring.contents().catch(unlessLocked(logFailure("Could not read the user's asset names")));
    const labels = contents ? labelsIn(contents, chainId) : [];
    return { registry: await registry.of(chainId), labels };
  }
  return chainId => {
    const reading = cached.get(chainId) ?? read(chainId);
    cached.set(chainId, reading);
    reading.catch(() => {
      // The caller gets the error. The next one reads again.
      if (cached.get(chainId) === reading) cached.delete(chainId);
    });
    return reading;
  };
}

/**
 * Downloads the registry when that is due, if the user has agreed. No screen shows a failure until they ask for an
 * update.
 */
export function keepRegistryFresh(registry: RegistryKeeper, keyring: Keyring): void {
  async function downloadIfDue(): Promise<void> {
    const contents = await keyring.contents();
    if (contents.downloadsRegistry && (await registry.of(contents.node.chainId)))
      await registry.downloadIfDue(labelsIn(contents));
  }
  const check = (): void => void downloadIfDue().catch(unlessLocked(logFailure('Could not update the registry')));
  keyring.onLockChange(check);
  check();
}
