// Puts a wallet through seeded faults while it syncs and pays, and then holds it against one that met none.
import { createHash } from 'node:crypto';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { expect } from '@playwright/test';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { hex, stranger } from '../support/payments.ts';
import { startTestPage } from '../support/test-page.ts';
import { createFaults } from './faults.ts';
import { pay, payUnattended } from './payment.ts';
import { openRig, until } from './rig.ts';
import { rounds, seededRandom } from './schedule.ts';

const [{ phrase, address: ownAddress }] = TEST_ACCOUNTS;
const BURST_BLOCKS = 12;

/** Gives a function that lists every transaction on the chain. */
function followChain(devnet) {
  const { app } = clientsOf(devnet.url);
  const ids = [];
  let next = 1n;
  return async () => {
    for (const tip = devnet.produceBlocks(0); next <= tip; next++) {
      const { transactions } = await app.transactionsByHeight({ blockHeight: next });
      ids.push(...transactions.map(each => createHash('sha256').update(each.toBinary()).digest('hex')));
    }
    return ids;
  };
}

async function holdingsOf(rig, height) {
  await rig.untilSyncedTo(height);
  const sorted = messages => messages.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
  return {
    history: await rig.read('transactionInfo'),
    balances: await rig.read('balances'),
    notes: sorted(await rig.read('notes', { includeSpent: true })),
    root: hex((await rig.read('witness', { transactionPlan: {} })).witnessData.anchor.inner),
  };
}

async function expectUndisturbed({ rig, devnet, chainIds }, open, paid) {
  devnet.fail('halt');
  const height = devnet.produceBlocks(0);
  expect(await chainIds(), 'each approved payment once, and nothing else').toEqual(paid);

  const twin = await open();
  const expected = await holdingsOf(twin, height).finally(twin.close);
  const { anchor } = await clientsOf(devnet.url).sct.anchorByHeight({ height });
  expect(expected.root).toBe(Buffer.from(anchor.inner).toString('hex'));
  expect(expected.history.map(({ txInfo }) => hex(txInfo.id.inner))).toEqual(paid);

  // History may follow the balances, when the node held it back.
  await until(async () => (await rig.read('transactionInfo')).length >= paid.length, 'the history to fill');
  expect(await holdingsOf(rig, height)).toEqual(expected);
  // And once more, as a service worker that has only the disk to go by.
  await rig.serviceWorker.kill();
  await expect.poll(() => holdingsOf(rig, height)).toEqual(expected);
  expect(await rig.pending()).toEqual([]);
}

/** Runs whole rounds until there have been `faults`. Gives those that struck. */
export async function runSoak({ seed, faults: wanted, log }) {
  const [devnet, site, payee] = await Promise.all([startDevnet({ blockTimeMs: 250 }), startTestPage(), stranger()]);
  const open = () => openRig({ phrase, nodeUrl: devnet.url, siteUrl: site.url, log });
  const rig = await open();
  const random = seededRandom(seed, 'details');
  const start = Date.now();
  const struck = [];
  const paid = [];

  /** Gives sync work to do: a note of the wallet's in a burst of blocks. */
  function stir() {
    const body = JSON.stringify({ address: ownAddress, denom: 'ugn', amount: String(1 + struck.length) });
    // The faucet is not under test, and its note counts for both wallets or for neither.
    fetch(`${devnet.url}/faucet`, { method: 'POST', body }).catch(() => undefined);
    setTimeout(() => devnet.produceBlocks(BURST_BLOCKS), 10);
  }
  const gateway = await startNodeGateway(devnet.url);
  const { causes, switchOn } = createFaults({ rig, devnet, gateway, random, stir });

  const soak = {
    rig,
    devnet,
    random,
    switchOn,
    chainIds: followChain(devnet),
    settle: () => rig.untilSyncedTo(devnet.produceBlocks(0)),
    async inject(phase, fault, cause = causes[fault]) {
      log(`${((Date.now() - start) / 1000).toFixed(1)} s, fault ${struck.length + 1}: ${fault}, during ${phase}`);
      // Calls that are on their way as it strikes.
      for (const method of ['balances', 'transactionInfo']) void rig.request('ViewService', method);
      await cause();
      struck.push({ phase, fault });
    },
  };

  try {
    for (const round of rounds(seed)) {
      paid.push(await pay(soak, { address: payee.address, amount: 1000 + paid.length }, round));
      if (round.signed.length > 0)
        paid.push(await payUnattended(soak, { address: payee.address, amount: 1000 + paid.length }, round.signed));
      for (const fault of round.migration) await soak.inject('migration', fault);
      for (const [at, fault] of round.sync.entries()) {
        // Two of three strike a wallet that has not yet got over the last.
        if (at % 3 === 0) await soak.settle();
        stir();
        await soak.inject('sync', fault);
      }
      if (struck.length >= wanted) break;
    }
    await soak.settle();
    await expectUndisturbed(soak, open, paid);
    return { struck, payments: paid.length, requests: await rig.allAnswered() };
  } finally {
    await Promise.all([rig.close(), devnet.stop(), site.stop(), gateway.stop()]);
  }
}
