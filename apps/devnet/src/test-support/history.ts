// A devnet on which the first test wallet has a transaction history, without the wait for proving. The transactions are
// real, and were recorded by packages/wallet/src/test-support/record-history.ts. Run that again whenever a change to
// the chain makes it reject them.
import { readFileSync } from 'node:fs';
import { defaultGenesis } from '../genesis.ts';
import { startDevnet } from '../server.ts';
import { clientsOf } from './clients.ts';

export const HISTORY_FILE = new URL('history.json', import.meta.url);
export const HISTORY_TIP = 700;

export const startBeforeHistory = () =>
  startDevnet({ genesis: defaultGenesis({ epochDuration: 100 }), liquidity: true, blockTimeMs: 0 });

export const advanceTo = (devnet, height) => devnet.produceBlocks(height - Number(devnet.produceBlocks(0)));

/** Returns a devnet at height `HISTORY_TIP` that produces blocks only on request. */
export async function startAfterHistory() {
  const devnet = await startBeforeHistory();
  for (const { height, transaction } of JSON.parse(readFileSync(HISTORY_FILE, 'utf8'))) {
    advanceTo(devnet, height - 1);
    const params = Buffer.from(transaction, 'base64');
    const { code, log } = await clientsOf(devnet.url).tendermint.broadcastTxSync({ params });
    if (code !== 0n) throw new Error(`The transaction of block ${height} is refused: ${log}`);
    devnet.produceBlocks(1);
  }
  advanceTo(devnet, HISTORY_TIP);
  return devnet;
}
