import { createNodeClient } from '@gloam/node';
import { formatAddress, generatePhrase } from '@gloam/protocol';
import { createClient } from '@connectrpc/connect';
import { createGrpcTransport } from '@connectrpc/connect-node';
import { ViewService } from '@penumbra-zone/protobuf';
import { keyOf, runDaemon } from '../apps/daemon/src/test-support/command.ts';
import { waitForPayment } from '../packages/client/src/wait-for-payment.ts';
import { buildClients, startClient } from '../tools/real-node/src/clients.ts';
import { expect, FUNDED_PHRASE, test } from './support/fixtures.ts';

test("the published Rust client pays through one daemon, and a shop's daemon verifies it @real", async ({
  nodeUrl,
}, testInfo) => {
  test.setTimeout(45 * 60_000);
  await buildClients();
  const daemons = [];
  try {
    for (const [name, phrase] of Object.entries({ payer: FUNDED_PHRASE, shop: generatePhrase() })) {
      daemons.push(
        await runDaemon(['--node', nodeUrl, '--data', testInfo.outputPath(name)], {
          GLOAM_VIEWING_KEY: await keyOf(phrase),
        }),
      );
      await expect
        .poll(async () => (await fetch(`${daemons.at(-1).url}/health`)).status, { timeout: 120_000 })
        .toBe(200);
    }
    const [payer, shop] = daemons.map(({ url }) =>
      createClient(ViewService, createGrpcTransport({ baseUrl: url, httpVersion: '2' })),
    );
    const address = formatAddress((await shop.ephemeralAddress({})).address);
    const balances = {};
    for await (const { balanceView } of payer.balances({ accountFilter: { account: 0 } })) {
      const { metadata, amount } = balanceView.valueView.value;
      if (metadata) balances[metadata.base] = String((amount.hi << 64n) + amount.lo);
    }
    expect(balances).toHaveProperty('upenumbra');

    const client = startClient('view-client', daemons[0].url, address, '12500000upenumbra');
    client.send(FUNDED_PHRASE);
    const report = JSON.parse(await client.next());
    expect(report).toMatchObject({ balances, heightInHistory: report.height });
    expect(report.witnessed).toBeGreaterThan(0);
    const { height } = await createNodeClient(nodeUrl).tendermint.getTx({ hash: Buffer.from(report.id, 'hex') });
    expect(height).toBe(BigInt(report.height));

    expect(
      await waitForPayment(shop, { address, asset: 'upenumbra', amount: 12_500_000n }, { timeoutMs: 120_000 }),
    ).toMatchObject({
      state: 'paid',
      parts: [{ height, transactionId: report.id }],
    });
  } finally {
    await Promise.all(daemons.map(daemon => daemon.kill()));
  }
});
