import { startDemo } from '@gloam/demo/server';
import { createNodeClient } from '@gloam/node';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { join } from 'node:path';
import { playMainJob } from '@gloam/testkit/main-job';
import { expect, FUNDED_PHRASE, test } from './support/fixtures.ts';

test(
  'a dapp on the published client connects and pays, and a second wallet receives the memo',
  { tag: ['@main', '@quick'] },
  async ({ nodeUrl }, testInfo) => {
    const demo = await startDemo({ root: join(import.meta.dirname, 'support/published-dapp') });
    const job = {
      nodeUrl,
      demoUrl: demo.url,
      phrase: FUNDED_PHRASE,
      screenshots: testInfo.outputDir,
      log: console.log,
    };
    const id = await playMainJob(job).finally(() => demo.stop());

    // The node itself, and not only the wallets, has the transaction in a block.
    const { tx, height } = await createNodeClient(nodeUrl).tendermint.getTx({ hash: Buffer.from(id, 'hex') });
    expect(height).toBeGreaterThan(0n);
    const actions = Transaction.fromBinary(tx).body.actions.map(({ action }) => action.case);
    expect(new Set(actions)).toEqual(new Set(['spend', 'output']));
  },
);
