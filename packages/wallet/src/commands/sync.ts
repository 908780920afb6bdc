import { type BlockTime, timeAt } from '@gloam/protocol';
import type { HistoryUpdate } from '@gloam/protocol/history';
import { readHistory } from '@gloam/services';
import type { Uses } from '../core.ts';

export interface SyncCommands {
  /**
   * `all` fetches every block's transactions. `own` fetches only this wallet's blocks, which reveals them to the node.
   */
  chooseHistory(request: { choice: 'all' | 'own' }): Promise<void>;
  /** Accepts a validator set that could not be linked to the trusted one. `id` is the status's `offeredSet`. */
  acceptValidators(request: { id: string }): Promise<void>;
  /** What has changed since the reply that returned `cursor`. It never asks the node. */
  history(request: { cursor?: string }): Promise<HistoryUpdate>;
  /** Block times from the samples that sync has stored. It never asks the node. */
  blockTimes(request: { heights: number[] }): Promise<(BlockTime | null)[]>;
}

export const syncCommands = ({ keyring, wallets }: Uses<'keyring' | 'wallets'>): SyncCommands => ({
  chooseHistory: async ({ choice }) => wallets.decide((await keyring.contents()).activeId, { history: choice }),
  acceptValidators: async ({ id }) => wallets.decide((await keyring.contents()).activeId, { validators: id }),
  history: async ({ cursor }) => readHistory(await wallets.active(), cursor),
  async blockTimes({ heights }) {
    const samples = await (await wallets.active()).blockTimes();
    return heights.map(height => timeAt(samples, height) ?? null);
  },
});
