// What the user and other sites see while something is wrong. The soak checks that nothing is lost by it.
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { WALLET_PAGE } from '@gloam/testkit/wallet-driver';
import { decide, expect, nextPopup, test, untilSynced } from './support/fixtures.ts';
import { balancesOf } from './support/payments.ts';
import { killServiceWorker } from './support/service-worker.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';
import { watchThreads } from './support/threads.ts';

test(
  'names each trouble with the node or the disk, is not synced meanwhile, and recovers unaided',
  { tag: ['@faults', '@devnet'] },
  async ({ openWallet, connect }) => {
    const devnet = await startDevnet({ blockTimeMs: 250 });
    devnet.produceBlocks(20);
    const { context, home } = await openWallet({ phrase: TEST_ACCOUNTS[0].phrase, url: devnet.url });
    const dapp = await connect({ context });
    const threads = await watchThreads(context);
    const balances = await balancesOf(dapp);
    async function expectNamed(words) {
      await expect(home.getByRole('alert').filter({ hasText: words }).first()).toBeVisible();
      await expect(home.getByText('Synced to block')).toBeHidden();
    }

    for (const [kinds, words] of [
      [['reorder'], 'out of order'],
      [['early-end', '429'], 'HTTP 429'],
      [['stale'], "behind this wallet's"],
    ]) {
      const faults = kinds.map(kind => devnet.fail(kind));
      await expectNamed(words);
      expect(await dapp.call('ViewService', 'status')).toMatchObject({ catchingUp: true });
      faults.forEach(fault => fault.off());
      await untilSynced(home);
    }

    await threads.evaluate('engine', () => {
      self.realPut = IDBObjectStore.prototype.put;
      IDBObjectStore.prototype.put = () => {
        throw new DOMException('', 'QuotaExceededError');
      };
    });
    await expectNamed('refused to store');
    await threads.evaluate('engine', () => void (IDBObjectStore.prototype.put = self.realPut));
    await untilSynced(home);

    // A halt shows only after two minutes with no block, so the engine's clocks run fast until it does.
    const halt = devnet.fail('halt');
    await threads.evaluate('engine', () => {
      let ahead = 0;
      self.hurry = setInterval(() => (ahead += 30_000), 1000);
      for (const clock of [Date, performance]) {
        const now = clock.now.bind(clock);
        clock.now = () => now() + ahead;
      }
    });
    await expectNamed('the chain has halted');
    await threads.evaluate('engine', () => clearInterval(self.hurry));
    halt.off();
    await untilSynced(home);
    expect(await balancesOf(dapp)).toEqual(balances);

    const inNewerFormat = () =>
      home.evaluate(async () => {
        const done = request => new Promise(resolve => (request.onsuccess = () => resolve(request.result)));
        const { name } = (await indexedDB.databases()).find(({ name }) => name.startsWith('gloam-'));
        const db = await done(indexedDB.open(name, 4));
        const stores = ['rows', 'meta'].map(store => done(db.transaction(store).objectStore(store).getAll()));
        return JSON.stringify(await Promise.all(stores).finally(() => db.close()));
      });
    const newer = await inNewerFormat();
    await expectNamed('newer Gloam');
    await home.evaluate(() => chrome.offscreen.closeDocument());
    await killServiceWorker(context);
    await expect(() => expect(balancesOf(dapp)).rejects.toThrow('newer Gloam')).toPass();
    await expectNamed('newer Gloam');
    expect(await inNewerFormat()).toBe(newer);
    await devnet.stop();
  },
);

test(
  'a page that opens while the service worker does not answer asks again',
  { tag: '@faults' },
  async ({ wallet }) => {
    // While Chrome registers the service worker anew, a port gets neither an answer nor an end.
    const page = await wallet.context.newPage();
    await page.addInitScript(() => {
      const { connect } = chrome.runtime;
      const until = performance.now() + 900;
      const silent = { addListener() {}, removeListener() {} };
      chrome.runtime.connect = options => {
        if (performance.now() >= until && window.wasSilent) return connect(options);
        window.wasSilent = true;
        return { onMessage: silent, onDisconnect: silent, postMessage() {}, disconnect() {} };
      };
    });
    await page.goto(WALLET_PAGE);
    await expect(page.getByRole('region', { name: 'Account 0', exact: true })).toContainText('UM');
    expect(await page.evaluate('wasSilent')).toBe(true);
  },
);

test(
  'refuses a site that passes the limits, while another carries on',
  { tag: '@faults' },
  async ({ wallet, dapp }) => {
    const site = await startTestPage();
    const other = await openTestPage(wallet.context, site.url);
    await Promise.all([other.connect(), nextPopup(wallet.context).then(popup => decide(popup, 'Allow'))]);

    await dapp.page.evaluate(async () => {
      const port = await provider.connect();
      const waiting = new Map();
      port.onmessage = ({ data }) => waiting.get(data.requestId)(data.error?.message ?? 'served');
      window.ask = (type, extra) =>
        new Promise(resolve => {
          const requestId = crypto.randomUUID();
          waiting.set(requestId, resolve);
          port.postMessage({ requestId, message: { '@type': `x/penumbra.view.v1.${type}`, extra } });
        });
    });
    const flood = dapp.page.evaluate(async () => {
      const all = async calls => [...new Set(await Promise.all(calls))].join('\n');
      return [
        await ask('StatusRequest', 'x'.repeat(5_000_000)),
        await ask('TransactionPlannerRequest', Array(1_390_000).fill({})),
        await ask('StatusRequest', JSON.parse('['.repeat(100) + ']'.repeat(100))),
        await all(Array.from({ length: 520 }, () => ask('StatusStreamRequest'))),
        await all(Array.from({ length: 30 }, () => ask('StatusRequest', (self.large ??= 'x'.repeat(4_000_000))))),
      ];
    });
    let isOver = false;
    void Promise.allSettled([flood]).then(() => (isOver = true));
    do expect(await balancesOf(other)).not.toEqual({});
    while (!isOver);

    const limits = ['larger than', '100000 values', 'nested deeper', '512 streams', 'calls a second'];
    expect(await flood).toEqual(limits.map(words => expect.stringContaining(words)));
    expect(await (await other.start('ViewService', 'statusStream')).next()).toHaveProperty('fullSyncHeight');
    await site.stop();
  },
);
