// The whole wallet in plain Node: stores in memory, the engine on this thread, and real proofs on worker threads.
import '@gloam/crypto-wasm/test-support/relaxed-simd';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '@connectrpc/connect';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { FULL_GRANT } from '@gloam/services';
import { createHistoryReader } from '@gloam/protocol/history';
import { all } from '@gloam/services/test-support/services';
import { memoryDatabases, memorySlot, memoryStore } from '@gloam/storage/test-support/memory';
import { CustodyService, jsonOptions, ViewService } from '@penumbra-zone/protobuf';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { openChannel } from '../channel/client.ts';
import { pipeOver } from '../channel/frames.ts';
import { createWallet } from '../create-wallet.ts';
import { createEngine } from '../engine/engine.ts';
import { createPool } from '../workers/pool.ts';
import { createProver } from '../workers/prover.ts';
import { spawnNodeWorker } from '../workers/spawn-node.ts';
import { createUser } from './user.ts';

export const PASSWORD = 'gloam test wallet';
const OWN_ORIGIN = 'wallet://own';
const TIMING = { retryMs: 20, pollMs: 200 };

let pool, prover;

/** Every wallet in the process shares one prover, which keeps its keys loaded. */
function sharedProver() {
  pool ??= createPool({ size: 2, spawn: spawnNodeWorker });
  return (prover ??= createProver({ pool }));
}

export function closeProver() {
  pool?.close();
  pool = prover = undefined;
}

const orderOf = given =>
  given.kind ? given : { kind: 'request', request: new TransactionPlannerRequest(given).toJson(jsonOptions) };

/** Polls until `find` gives something. */
export async function until(find, timeout = 120_000) {
  for (const deadline = Date.now() + timeout; Date.now() < deadline; await sleep(20)) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`This never came true: ${find}`);
}

/**
 * With a `phrase` it is set up on the node at `url`. `beforeWrite` hears of each write, with the store's name, and may
 * throw. Without a `standIn` prover its proofs are real.
 */
export async function startWallet({ url, phrase, signers, announcer, timing, standIn, beforeWrite = () => {} } = {}) {
  const proverNow = () => standIn ?? sharedProver();
  const hook = store => options => beforeWrite(store, options);
  const stores = {
    local: memoryStore(hook('local')),
    session: memoryStore(hook('session')),
    secondCopy: memorySlot(hook('secondCopy')),
    databases: memoryDatabases(hook('databases')),
  };
  const user = createUser();
  let ahead = 0;
  let onAlarm = () => {};
  let proving = Promise.resolve();
  const now = () => Date.now() + ahead;
  const clock = { now, setAlarm: async () => {}, onAlarm: listener => (onAlarm = listener), keepAwake: () => () => {} };
  let engine, client;

  function startEngine() {
    const proveActions = async (...args) => {
      rig.proved.push(args[0].plan);
      await proving;
      return proverNow().proveActions(...args);
    };
    const serve = createEngine({
      databases: stores.databases,
      prover: { proveActions, warmUp: circuits => proverNow().warmUp(circuits) },
      trialDecrypt,
      now,
      timing: { ...TIMING, ...timing },
    });
    let die;
    const gone = new Promise(resolve => (die = resolve));
    async function kill() {
      const { port1, port2 } = new MessageChannel();
      serve(port2);
      await openChannel(pipeOver(port1)).call('configure', {});
      port1.close();
      die();
    }
    return { serve, gone, kill };
  }

  /** One that has been replaced, as a dead service worker is, never hears of anything again. */
  function start() {
    const mine = (client = {});
    const never = new Promise(() => {});
    const attach = port => {
      if (client !== mine) {
        port.close();
        return never;
      }
      (engine ??= startEngine()).serve(port);
      return engine.gone.then(() => (client === mine ? undefined : never));
    };
    rig.wallet = createWallet({
      origin: OWN_ORIGIN,
      stores,
      approver: user.approver,
      workers: { attach },
      clock,
      signers,
      announcer,
    });
    rig.commands = rig.wallet.commands;
    rig.view = createClient(ViewService, rig.wallet.servicesFor(OWN_ORIGIN));
    rig.wallet.watchState(state => (rig.state = state));
  }

  function stop() {
    client = undefined;
    for (const store of [stores.local, stores.session]) store.listeners.clear();
    for (const window of [...user.open]) window.close();
  }

  const rig = {
    stores,
    user,
    /** Moves the clock on, and rings the alarm. */
    pass(ms) {
      ahead += ms;
      onAlarm();
    },
    /** No proof starts until the returned function is called. */
    holdProofs() {
      let release;
      proving = new Promise(resolve => (release = resolve));
      return release;
    },
    async killEngine() {
      const dying = engine;
      engine = undefined;
      await dying?.kill();
    },
    /** As when the service worker dies, or with `everything`, the browser. */
    async restart({ everything = false } = {}) {
      stop();
      if (everything) {
        await rig.killEngine();
        await stores.session.remove(await stores.session.keys());
      }
      start();
    },
    close: () => {
      stop();
      return rig.killEngine();
    },

    /** Connects a site, and gives its clients. */
    async connect(origin = 'https://dapp.example', grant = FULL_GRANT) {
      await Promise.all([rig.wallet.siteAccess.request(origin, new AbortController().signal), user.approve({ grant })]);
      return rig.clientsFor(origin);
    },
    clientsFor(origin) {
      const client = service => createClient(service, rig.wallet.servicesFor(origin));
      return {
        client,
        get view() {
          return client(ViewService);
        },
        get custody() {
          return client(CustodyService);
        },
      };
    },
    untilSynced: (height = 0) =>
      until(
        () =>
          rig.state?.sync?.state === 'synced' && rig.state.sync.height >= height && !rig.state.sync.missingTransactions,
      ),
    /** As a screen that has just opened reads it. */
    history: () =>
      createHistoryReader({
        ...rig.commands,
        async readNames() {
          const assets = (await all(rig.view.assets({}))).map(({ denomMetadata }) => denomMetadata);
          return assetId => assets.find(({ penumbraAssetId }) => assetId.equals(penumbraAssetId));
        },
      })(),
    /** The plans that the prover has been given. */
    proved: [],
    pending: () => rig.commands.payments({}),
    /** Resolves with the first payment on Home that has this status. */
    untilStatus: status => until(async () => (await rig.pending()).find(view => view.status === status)),
    untilNonePending: () => until(async () => (await rig.pending()).length === 0),
    /** As a screen does. `last` is the latest step, and `leave` is the page closing. */
    ask(request) {
      const sending = {};
      sending.ended = new Promise(resolve => {
        sending.leave = rig.wallet.send(request, step => {
          sending.last = structuredClone(step);
          if (step.step === 'done' || step.step === 'failed') resolve(sending.last);
        });
      });
      return sending;
    },
    /** Each is an order, or a request of the planner's. */
    send: (orders, title = 'Send', draft?) =>
      rig.ask({ title, id: crypto.randomUUID(), orders: orders.map(orderOf), draft }),
  };

  start();
  if (phrase) {
    await rig.commands.setUp({ phrase, password: PASSWORD, node: { nodeUrl: url } });
    await rig.untilSynced();
  }
  return rig;
}
