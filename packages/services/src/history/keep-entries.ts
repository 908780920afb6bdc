import { sleep } from '@gloam/protocol';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** It works in short turns, since sync shares its thread and should be slowed by nothing that a node could notice. */
const TURN_MS = 25;
const TURNS_TO_A_WRITE = 20;
const REST_MS = 500;

/** In the engine. Stores the entry of each transaction that sync finds, until the wallet closes. */
export async function keepEntries(wallet: OpenWallet): Promise<void> {
  const { entries, closed } = wallet;
  async function catchUp(): Promise<void> {
    for (let turn = 1; !(await entries.catchUp(TURN_MS)).isWhole; turn++) {
      if (turn % TURNS_TO_A_WRITE === 0) await entries.store();
      await sleep(0, closed);
    }
    await entries.store();
  }
  // Sync reports trouble with the database, and History words for itself what is not stored.
  const round = () => sleep(REST_MS, closed).then(() => catchUp().catch(() => undefined));
  await waitFor(wallet, closed, round).catch(() => undefined);
}
