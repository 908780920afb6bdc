// What the screens say of a node that is guarded, or that does not take a transaction.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { pipeline } from 'node:stream';
import { startDevnet } from '@gloam/devnet';
import { fillImport, finishSetUp } from '@gloam/testkit/wallet-driver';
import { approveNext } from '../support/actions.ts';
import { click, expect, FUNDED_PHRASE, test, untilSynced } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo } from '../support/tools.ts';

const KEY = 'a key that must stay sealed';

/** A gateway that wants `KEY`, and that answers broadcasts with 502. */
async function startGuard(nodeUrl) {
  const server = createServer((incoming, response) => {
    const { method, headers, url } = incoming;
    if (headers['x-api-key'] !== KEY) return response.writeHead(401).end();
    if (url.endsWith('BroadcastTxSync')) return response.writeHead(502).end();
    const onward = request(nodeUrl + url, { method, headers }, reply =>
      pipeline(reply, response.writeHead(reply.statusCode, reply.headers), () => undefined),
    );
    pipeline(
      incoming,
      onward.on('error', () => response.destroy()),
      () => undefined,
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, stop: () => server.close().closeAllConnections() };
}

test(
  'signs in to a node, and offers another when it takes no transaction',
  { tag: ['@ui', '@devnet'] },
  async ({ install }) => {
    const devnet = await startDevnet();
    const guard = await startGuard(devnet.url);
    try {
      const { home, context } = await install();
      await fillImport(home, FUNDED_PHRASE, guard.url);
      await expect(finishSetUp(home)).rejects.toThrow('asks for a password or key (HTTP 401)');
      await home.getByText('This node needs a password or a key').click();
      await home.getByRole('radio', { name: 'Key', exact: true }).check();
      await home.getByLabel("Node's key").fill(KEY);
      await home.getByLabel('Header').fill('X-API-Key');
      await checkScreen(home, 'onboarding-node-key');
      await click(home, 'Open my wallet');
      await untilSynced(home);

      await goTo(home, '/send');
      await home.getByLabel('To', { exact: true }).fill((await stranger()).address);
      await home.getByLabel('Amount').fill('3');
      await click(home, 'Review');
      await approveNext({ context });
      await expect(home.getByRole('dialog')).toContainText('The node has not taken this transaction', {
        timeout: 90_000,
      });
      await expect(home.getByRole('dialog')).not.toContainText('Waiting for a block');
      await checkScreen(home, 'send-untaken');
      await home.getByRole('link', { name: 'Use another node' }).click();
      await home.getByLabel("Or another node's URL").fill(devnet.url);
      await click(home, 'Use this node');
      await expect(home.getByRole('listitem').filter({ hasText: devnet.url })).toContainText('In use');
      await goTo(home, '/history');
      await expect(home.getByText('−3 UM')).toHaveCount(1, { timeout: 60_000 });
    } finally {
      guard.stop();
      await devnet.stop();
    }
  },
);
