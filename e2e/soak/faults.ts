// Every fault that the soak can cause. Each resolves once it has really struck, and is over by then.
import { setTimeout as sleep } from 'node:timers/promises';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { sendCommand } from '../support/channel.ts';
import { until } from './rig.ts';
import * as traps from './traps.ts';

const HALT_MS = 1500;

export function createFaults({ rig, devnet, gateway, random, stir }) {
  const isSprung = thread => rig.threads.evaluate(thread, () => self.sprung);
  async function killEngine() {
    await rig.threads.evaluate('engine', () => void (self.isDoomed = setTimeout(close, 20)));
    const isNew = () => rig.threads.evaluate('engine', () => !self.isDoomed).catch(() => false);
    await until(isNew, 'another engine');
  }

  const switchOn = (kind, options?) => devnet.fail(kind, { seed: Math.floor(random() * 2 ** 32), ...options });
  async function untilStruck(fault) {
    await until(fault.strikes, 'the fault to strike');
    fault.off();
  }

  /** A block in the midst of a burst meets the fault. */
  const inStream = kind => async () => {
    const fault = switchOn(kind, { chance: 0.2 });
    stir();
    await untilStruck(fault);
  };

  /** Sync loses its stream, and then meets the fault in a call that it cannot do without. */
  const inCall = kind => async () => {
    const fault = switchOn(kind, {
      method: ['GetStatus', 'AppParameters', 'CompactBlockRange'][Math.floor(random() * 3)],
    });
    const cut = switchOn('cut');
    stir();
    await untilStruck(fault);
    cut.off();
  };

  const trap =
    (code, ...args) =>
    async () => {
      await rig.threads.evaluate('engine', code, ...args);
      stir();
      await until(() => isSprung('engine'), 'the trap to spring');
    };

  /** Rows are read again only by a service worker that starts and a sync that reconnects, so both are made to. */
  const damage = how => async () => {
    const at = random();
    await until(() => rig.home.evaluate(traps.damageDatabase, [how, at]), 'a database to damage');
    if (how === 'delete') return;
    await Promise.all([rig.serviceWorker.kill(), untilStruck(switchOn('cut'))]);
    await rig.read('transactionInfo');
  };

  const duringMigration = kill => async () => {
    const threads = ['engine', 'service worker'];
    for (const thread of threads) await rig.threads.evaluate(thread, traps.holdMigration);
    await until(() => rig.home.evaluate(traps.damageDatabase, ['delete']), 'a database to delete');
    await until(async () => (await isSprung(threads[0])) || isSprung(threads[1]), 'a migration to begin');
    await kill();
  };

  const command = (name, request?) =>
    until(async () => !(await sendCommand(rig.home, name, request).catch(error => ({ error }))).error, name);

  const throughGateway = meanwhile => async () => {
    await command('changeNode', { nodeUrl: gateway.url });
    await meanwhile();
    await command('changeNode', { nodeUrl: devnet.url });
  };

  return {
    switchOn,
    causes: {
      ...Object.fromEntries(['cut', 'stall', 'early-end', 'skip', 'repeat', 'reorder'].map(k => [k, inStream(k)])),
      ...Object.fromEntries(['429', '502', 'missing-method', 'lost-request', 'lost-reply'].map(k => [k, inCall(k)])),
      async halt() {
        const fault = switchOn('halt');
        await sleep(HALT_MS);
        await untilStruck(fault);
      },
      async stale() {
        const fault = switchOn('stale');
        await until(async () => (await rig.read('status')).catchingUp, 'the wallet to notice a stale node');
        await untilStruck(fault);
      },
      async 'no-transactions'() {
        const fault = switchOn('no-transactions');
        // A rebuild asks for the transactions of every block that paid the wallet.
        await damage('delete')();
        await untilStruck(fault);
      },
      locked: () => command('lock').then(() => command('unlock', { password: TEST_PASSWORD })),
      'node changed': throughGateway(() => rig.untilSyncedTo(devnet.produceBlocks(1))),
      'tip overstated': throughGateway(async () => {
        gateway.claimTip(10_000_000n);
        await untilStruck(switchOn('cut'));
        await until(async () => (await rig.read('status')).catchingUp, 'the wallet to believe the tip');
        delete gateway.answers.GetStatus;
      }),
      async 'rescan cut short'() {
        sendCommand(rig.home, 'rescan', { birthday: '' }).catch(() => undefined);
        await sleep(random() * 200);
        await rig.serviceWorker.kill();
      },
      'service worker killed': () => rig.serviceWorker.kill(),
      'engine killed': killEngine,
      'engine page closed': () =>
        rig.threads
          .evaluate('engine', () => true)
          .then(() => rig.home.evaluate(() => chrome.offscreen.closeDocument())),
      'scanning worker killed': trap(traps.killWorker, 'scan'),
      'browser killed': () => rig.killBrowser(),
      'extension reloaded': () => rig.reloadExtension(),
      'write refused': trap(traps.refuseWrite),
      'row changed': damage('flip'),
      'row lost': damage('lose'),
      'database deleted': damage('delete'),
      'threads killed in migration': duringMigration(() => killEngine().then(() => rig.serviceWorker.kill())),
      'browser killed in migration': duringMigration(() => rig.killBrowser()),
      'extension reloaded in migration': duringMigration(() => rig.reloadExtension()),
    },
  };
}
