import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { tables } from '@gloam/storage';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createWallet } from './test-support/wallet.ts';

const timing = { pollMs: 200 };
const isProven = ({ state, rootCheck }) => state === 'synced' && rootCheck === 'proven';

async function setUp() {
  const devnet = await startDevnet({ blockTimeMs: 100 });
  onTestFinished(devnet.stop);
  return { devnet, wallet: await createWallet(TEST_ACCOUNTS[0].phrase, devnet.chainId) };
}

describe('sync on the devnet', () => {
  it.each(['anchor', 'proof', 'compact-block'])(
    'stops at a false %s, keeps what was proven, and recovers',
    async lie => {
      const { devnet, wallet } = await setUp();
      wallet.sync(devnet.url, { timing });
      await wallet.until(isProven);
      const notes = await wallet.database.all(tables.notes);
      expect(notes.length).toBeGreaterThan(0);

      devnet.lie(lie);
      const { provenHeight } = await wallet.until(status => status.state === 'tree_mismatch');
      expect(await wallet.database.all(tables.notes)).toEqual(notes);

      devnet.lie();
      await wallet.until(status => isProven(status) && status.provenHeight > provenHeight);
      expect(await wallet.database.all(tables.notes)).toEqual(notes);
    },
  );

  it('starts from the frontier although blocks were made since the birthday, and goes on to a proven root', async () => {
    const { devnet, wallet } = await setUp();
    const birthday = devnet.produceBlocks(50);
    devnet.produceBlocks(5);
    wallet.sync(devnet.url, { start: 'frontier', birthday, timing });
    await wallet.until(isProven);
    // Only a wallet that followed the chain from genesis knows its first epoch.
    expect(await wallet.database.get(tables.epochs, '0')).toBeUndefined();
  });
});
