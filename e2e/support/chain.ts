// The chain under test: a new devnet for each test, or a real node for each of Playwright's workers.
import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { test as base } from '@playwright/test';
import { startRealNode } from '../../tools/real-node/src/index.ts';

/** A wallet with funds. On the real node tests share it, so they compare balances before and after. */
export const FUNDED_PHRASE = process.env.GLOAM_FUNDED_PHRASE ?? TEST_ACCOUNTS[0].phrase;

/** An epoch leaves a busy machine time to land an action that is good for only one. The real node's must be waited out. */
const EPOCH_BLOCKS = { devnet: 100, real: 50 };

let devnet;

/** Makes the blocks up to a height at once, where the chain allows that. */
export const hurryTo = height => void devnet?.produceBlocks(Number(height) - Number(devnet.produceBlocks(0)));

export const test = base.extend({
  realNodeUrl: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
    async ({}, use) => {
      const { GLOAM_NODE: choice } = process.env;
      if (choice !== 'real') return use(choice?.replace(/\/+$/, ''));
      const node = await startRealNode({ genesis: defaultGenesis({ epochDuration: EPOCH_BLOCKS.real }) });
      await use(node.url);
      await node.stop();
    },
    { scope: 'worker', timeout: 120_000 },
  ],

  async nodeUrl({ realNodeUrl }, use) {
    if (realNodeUrl) return use(realNodeUrl);
    devnet = await startDevnet({ genesis: defaultGenesis({ epochDuration: EPOCH_BLOCKS.devnet }) });
    await use(devnet.url);
    await devnet.stop();
    devnet = undefined;
  },
});
