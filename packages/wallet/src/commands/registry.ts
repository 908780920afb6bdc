import { GloamError } from '@gloam/protocol';
import { parseAssetName } from '@gloam/protocol/registry';
import { saveAssetLabel } from '@gloam/storage';
import { base64 } from '@scure/base';
import type { Uses } from '../core.ts';
import type { UpdateOutcome } from '../registry/keeper.ts';
import { labelsIn } from '../registry/naming.ts';

export interface RegistryCommands {
  allowRegistryDownloads(request: { isAllowed: boolean }): Promise<void>;
  downloadRegistry(request: object): Promise<UpdateOutcome>;
  /** The registry and its signature, in base64. */
  importRegistry(request: { files: string[] }): Promise<UpdateOutcome>;
  decideOnRegistry(request: { version: string; accepts: boolean }): Promise<void>;
  /** `id` is in hex, and the name is as typed. Omitting the name removes it. */
  labelAsset(request: { id: string; name?: { symbol: string; decimals: string }; isHidden: boolean }): Promise<void>;
}

export const registryCommands = ({
  keyring,
  wallets,
  registry,
}: Uses<'keyring' | 'wallets' | 'registry'>): RegistryCommands => ({
  allowRegistryDownloads: ({ isAllowed }) =>
    keyring.update(contents => ({ ...contents, downloadsRegistry: isAllowed })),

  async downloadRegistry() {
    const contents = await keyring.contents();
    if (!contents.downloadsRegistry) throw new GloamError('failed_precondition', 'You have not allowed downloads.');
    return registry.download(labelsIn(contents));
  },

  importRegistry: async ({ files }) =>
    registry.updateFrom(
      files.map(file => base64.decode(file)),
      labelsIn(await keyring.contents()),
    ),

  decideOnRegistry: async ({ version, accepts }) =>
    registry.decide(version, accepts, labelsIn(await keyring.contents())),

  async labelAsset({ id, name: typed, isHidden }) {
    const { chainId, records } = await wallets.active();
    const name = typed && parseAssetName(id, typed, (await records()).assets);
    await keyring.update(contents => saveAssetLabel(contents, { chainId, id, name, isHidden }));
  },
});
