// A browser with Gloam in it: a disk, the wallet's thread, the engine's thread, and an approval window.
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { createWallet } from '@gloam/wallet';
import { createEngine } from '@gloam/wallet/engine';
import { createDisk, storesFor } from './stores.ts';
import { createThread, never, outside, pass } from './threads.ts';

export const OWN_ORIGIN = 'wallet://own';

/** Sets `result` or `error` once the promise settles. */
function outcomeOf(promise) {
  const outcome = { isSettled: false };
  promise.then(
    result => Object.assign(outcome, { isSettled: true, result }),
    error => Object.assign(outcome, { isSettled: true, error }),
  );
  return outcome;
}

export function createDevice({ name, prover }) {
  const disk = createDisk();
  let engine;
  let alarm;
  let onAlarm = () => {};

  function startThread(kind, onDeath) {
    const thread = createThread(() => {
      device.deaths++;
      outside.run(onDeath);
      if (thread.takesBrowser) device.close();
    });
    return (device.threads[kind] = thread);
  }

  function startEngine() {
    const { promise: gone, resolve } = withResolvers();
    const thread = startThread('engine', () => {
      engine = undefined;
      resolve();
    });
    const { databases } = storesFor(thread, disk);
    const serve = thread.run(() => createEngine({ databases, prover, trialDecrypt, now: () => Date.now() }));
    return { gone, serve: port => thread.post(() => serve(port)) };
  }

  function openWindow(thread) {
    const closing = new AbortController();
    const window = {
      closed: closing.signal,
      send: message => Object.assign(window.told, message),
      told: {},
      ask: prompt =>
        new Promise(resolve => {
          if (closing.signal.aborted) return resolve({ decision: 'deny' });
          closing.signal.addEventListener('abort', () => resolve({ decision: 'deny' }));
          window.prompt = JSON.parse(JSON.stringify(prompt));
          window.answer = answer => {
            window.prompt = undefined;
            thread.post(() => resolve(answer));
          };
        }),
      close() {
        if (device.window === window) device.window = undefined;
        if (!thread.isDead) thread.run(() => closing.abort());
      },
    };
    return (device.window = window);
  }

  function startWallet() {
    const thread = startThread('wallet', () => {
      device.wallet = undefined;
      device.window = undefined;
      device.state = undefined;
    });
    const whileAlive =
      work =>
      async (...args) =>
        thread.isDead ? never() : work(...args);
    const clock = {
      now: () => Date.now(),
      keepAwake: () => () => {},
      onAlarm: listener => (onAlarm = () => thread.post(listener)),
      setAlarm: whileAlive(time => {
        clearTimeout(alarm);
        if (time !== undefined) alarm = outside.run(() => setTimeout(() => onAlarm(), time - Date.now()));
      }),
    };
    const attach = whileAlive(port => {
      engine ??= startEngine();
      engine.serve(port);
      return engine.gone;
    });
    thread.run(() => {
      device.wallet = createWallet({
        origin: OWN_ORIGIN,
        stores: storesFor(thread, disk),
        approver: { open: whileAlive(() => openWindow(thread)) },
        workers: { attach },
        clock,
      });
      device.wallet.watchState(state => thread.isDead || (device.state = state));
    });
  }

  const device = {
    name,
    disk,
    threads: {},
    isOpen: false,
    /** How many of its threads have died. */
    deaths: 0,
    wallet: undefined,
    window: undefined,
    state: undefined,

    /** Opens the browser, or starts the wallet's thread again, as any event does. */
    wake() {
      device.isOpen = true;
      if (!device.wallet) startWallet();
    },

    close() {
      device.isOpen = false;
      for (const thread of Object.values(device.threads)) thread.kill();
      for (const key of Object.keys(disk.session.values)) delete disk.session.values[key];
    },

    /** Starts `work` in the wallet's thread. If that dies, the outcome never settles. */
    start(work) {
      const { wallet } = device;
      const thread = device.threads.wallet;
      if (!wallet) return { isSettled: false };
      return outcomeOf(thread.run(async () => work(wallet)).finally(() => thread.isDead && never()));
    },

    /** Runs a command for as long as it needs no time. */
    command: (name, request = {}) => device.read(({ commands }) => commands[name](request)),

    async read(work) {
      const outcome = device.start(work);
      await pass(0);
      return outcome;
    },
  };
  return device;
}

function withResolvers() {
  let resolve;
  const promise = new Promise(settle => (resolve = settle));
  return { promise, resolve };
}
