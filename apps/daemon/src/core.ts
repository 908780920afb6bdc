// The view-only core under Node, with its engine on this thread and its pool of workers on others.
import { availableParallelism } from 'node:os';
import type { Databases } from '@gloam/storage';
import { createViewOnlyWallet, type Viewing, type ViewOnlyWallet } from '@gloam/wallet';
import { createEngine, createPool, createProver, poolSizeFor } from '@gloam/wallet/engine';
import { spawnNodeWorker } from '@gloam/wallet/node-workers';

export interface Core {
  wallet: ViewOnlyWallet;
  /** Resolves once the last write has finished. */
  stop: () => Promise<void>;
}

export function startCore(viewing: Viewing, databases: Databases): Core {
  const now = (): number => Date.now();
  const pool = createPool({ size: poolSizeFor(availableParallelism()), spawn: spawnNodeWorker });
  const serve = createEngine({
    databases,
    now,
    prover: createProver({ pool }),
    trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
  });
  const ports: MessagePort[] = [];

  /** The engine is on this thread, so it is never gone, and the promise never settles. */
  function attach(port: MessagePort): Promise<void> {
    ports.push(port);
    serve(port);
    return new Promise(() => undefined);
  }
  const wallet = createViewOnlyWallet({ viewing, databases, workers: { attach }, now });

  return {
    wallet,
    async stop() {
      await wallet.close();
      pool.close();
      for (const port of ports) port.close();
    },
  };
}
