// How much of a node's rate limit the built extension uses, when it restores a long history.
import { fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { launchBrowser } from '@gloam/testkit/browser';
import * as driver from '@gloam/testkit/wallet-driver';
import type { Case } from './harness.ts';
import { serveChain } from './made-up/node.ts';
import { balanceOnHome } from './on-home.ts';
import { PHRASE } from './restore/workload.ts';
import { heavyChain } from './scale/chain.ts';

const TRANSACTIONS = 1000;
const LINE = { requestsPerSecond: 10, delayMs: 150, bytesPerSecond: 1_000_000 };
const PATIENT = { timeout: 600_000 };

const limited: Case = {
  keys: [],
  optionalKeys: ['restoreLimited'],
  async run({ log }) {
    const chain = heavyChain(TRANSACTIONS, parseViewingKey(await fullViewingKeyOf(PHRASE)), log);
    const [node, context] = await Promise.all([serveChain(chain, TRANSACTIONS + 1, 'bench', LINE), launchBrowser()]);
    try {
      const home = await driver.welcomeTab(context);
      await driver.fillImport(home, PHRASE, node.url);
      await driver.finishSetUp(home);
      const began = performance.now();
      const elapsed = (): number => Math.round(performance.now() - began);
      await home.getByText(balanceOnHome(chain.balance), { exact: true }).waitFor(PATIENT);
      const balanceMs = elapsed();
      await home.getByText('history is not').waitFor(PATIENT);
      await home.getByText('history is not').waitFor({ state: 'hidden', ...PATIENT });
      await driver.untilSynced(home);
      const historyMs = elapsed();
      const share = (1000 * TRANSACTIONS) / LINE.requestsPerSecond / historyMs;
      return { restoreLimited: { balanceMs, historyMs, percentOfLimit: Math.round(100 * share) } };
    } finally {
      await context.close();
      node.stop();
    }
  },
};

export default limited;
