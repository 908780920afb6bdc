import 'fake-indexeddb/auto';
import { randomBytes } from 'node:crypto';
import { fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { rootOf, treeFromBytes, witness } from '@gloam/protocol';
import { openWalletDatabase, tables } from '@gloam/storage';
import { indexedDatabases } from '@gloam/storage/indexed-db';
import { onTestFinished, vi } from 'vitest';
import { createNodeClient } from '@gloam/node';
import { runSync } from '../sync.ts';
import { serveFaultyNode } from './faulty-node.ts';

const QUICK = { retryMs: 5, pollMs: 50, stallMs: 5000, commitBlocks: 0, proofMs: 100 };

export async function startFaultyNode(...args) {
  const node = await serveFaultyNode(...args);
  onTestFinished(node.stop);
  return node;
}

/** An empty wallet whose sync can be started and stopped. All is closed when the test ends. */
export async function createWallet(phrase, chainId) {
  const viewingKey = parseViewingKey(await fullViewingKeyOf(phrase));
  const database = await openWalletDatabase(indexedDatabases, randomBytes(32), chainId);
  const statuses = [];
  let stop = async () => {};
  onTestFinished(() => stop().then(database.close));

  const until = (condition, timeout = 30_000) =>
    vi.waitFor(
      () => {
        const status = statuses.at(-1);
        if (!status || !condition(status)) throw new Error(`The status is ${JSON.stringify(status)}`);
        return status;
      },
      { timeout, interval: 5 },
    );

  return {
    viewingKey,
    database,
    statuses,
    until,
    /** Waits until this height and its transactions are committed. */
    reach: height => until(status => status.height >= height && status.missingTransactions === 0),
    /** Waits for a state that may pass quickly. */
    pass: state => until(() => statuses.some(status => status.state === state)),
    stop: () => stop(),
    /** What `runSync` is told of this wallet. */
    toSync(options = {}) {
      statuses.length = 0;
      return { database, viewingKey, onStatus: status => statuses.push(status), ...options };
    },
    /** `others` are what `toSync` gave for the wallets that are to share its download. */
    sync(url, { timing, trialDecrypt: decrypt = trialDecrypt, now, others = [], spares = [], ...options } = {}) {
      const controller = new AbortController();
      const ended = runSync({
        node: createNodeClient(url),
        spares: spares.map(spare => createNodeClient(spare)),
        chainId,
        wallets: [this.toSync(options), ...others],
        trialDecrypt: decrypt,
        signal: controller.signal,
        timing: { ...QUICK, ...timing },
        now,
      });
      stop = () => {
        controller.abort();
        return ended;
      };
    },
    /** Every table that follows from the chain alone, for comparing wallets. */
    async contents() {
      const names = ['height', 'notes', 'swaps', 'transactions', 'epochs', 'missingTransactions'];
      const dump = async table =>
        (await database.all(table)).map(value => Buffer.from(table.encode(value)).toString('hex')).sort();
      const tree = treeFromBytes(await database.get(tables.tree));
      const records = [...(await database.all(tables.notes)), ...(await database.all(tables.swaps))];
      return {
        ...Object.fromEntries(await Promise.all(names.map(async name => [name, await dump(tables[name])]))),
        root: rootOf(tree),
        witnessed: new Set(records.filter(({ position }) => witness(tree, position)).map(({ position }) => position)),
      };
    },
  };
}
