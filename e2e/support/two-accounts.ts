import { allocationsFor, defaultGenesis, startDevnet } from '@gloam/devnet';
import { FUNDED_PHRASE, test as base } from './fixtures.ts';

/** Gives each test a devnet of its own, on which the funded wallet also has 3 UM in account 1. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  async nodeUrl({}, use) {
    const allocations = await allocationsFor(FUNDED_PHRASE, [{ denom: 'upenumbra', amount: 3_000_000n }], 1);
    const devnet = await startDevnet({ genesis: defaultGenesis({ allocations }) });
    await use(devnet.url);
    await devnet.stop();
  },
});
