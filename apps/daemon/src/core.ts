// The wallet core under Node: its engine on this thread, its pool on others, and nobody to ask for an approval.
import { availableParallelism } from 'node:os';
import { GloamError } from '@gloam/protocol';
import { createWallet, type Stores, type Wallet } from '@gloam/wallet';
import { createEngine, createPool, createProver, poolSizeFor } from '@gloam/wallet/engine';
import { spawnNodeWorker } from '@gloam/wallet/node-workers';

/** Whoever the server lets in has the whole wallet, as its own screens would. */
export const OWN_ORIGIN = 'gloam://daemon';

export interface Core {
  wallet: Wallet;
  /** Resolves once the last write has landed. */
  stop: () => Promise<void>;
}

export function startCore(stores: Stores): Core {
  const now = (): number => Date.now();
  const pool = createPool({ size: poolSizeFor(availableParallelism()), spawn: spawnNodeWorker });
  const serve = createEngine({
    databases: stores.databases,
    now,
    prover: createProver({ pool }),
    trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
  });
  const ports: MessagePort[] = [];

  const wallet = createWallet({
    origin: OWN_ORIGIN,
    stores,
    approver: {
      open: () =>
        Promise.reject(new GloamError('failed_precondition', 'The daemon can only view, and has nobody to ask.')),
    },
    workers: {
      attach: port =>
        new Promise(() => {
          ports.push(port);
          serve(port);
        }),
    },
    staysUnlocked: true,
    clock: { now, setAlarm: () => Promise.resolve(), onAlarm: () => undefined, keepAwake: () => () => undefined },
  });

  return {
    wallet,
    async stop() {
      await wallet.close();
      pool.close();
      for (const port of ports) port.close();
    },
  };
}
