// The services as a site sees them, on a wallet that the real sync fills from any node.

import { randomBytes } from 'node:crypto';
import { Code, createClient } from '@connectrpc/connect';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { createNodeClient } from '@gloam/node';
import { createListeners } from '@gloam/protocol';
import { bundledRegistry } from '@gloam/protocol/registry';
import { memoryDatabases } from '@gloam/storage/test-support/memory';
import { openWalletDatabase } from '@gloam/storage';
import { runSync } from '@gloam/sync';
import { ViewService } from '@penumbra-zone/protobuf';
import { vi } from 'vitest';
import { FULL_GRANT } from '../grants/grant.ts';
import { createServices } from '../router.ts';
import { openWallet } from '../state/wallet.ts';

export const base64 = ({ inner }) => Buffer.from(inner).toString('base64');

export async function all(stream) {
  const messages = [];
  for await (const message of stream) messages.push(message);
  return messages;
}

/** The name of the code that a call or a stream fails with. */
export const failureOf = reply =>
  (Symbol.asyncIterator in reply ? all(reply) : reply).then(
    () => 'no failure',
    error => Code[error.code],
  );

/** An empty wallet, unlocked. `host` and `engine` add to the parts that only signing and proving need. */
export async function openServices({ phrase, url, chainId, host = {}, engine = {} }) {
  const statusChanges = createListeners();
  let status;
  let stop = async () => {};
  function setStatus(next) {
    status = next;
    statusChanges.emit();
  }
  const naming = { registry: bundledRegistry(chainId), labels: [] };
  const node = createNodeClient(url);
  const database = await openWalletDatabase(memoryDatabases(), randomBytes(32), chainId);
  const wallet = openWallet({
    chainId,
    database,
    engine,
    now: Date.now,
    closed: new AbortController().signal,
    fullViewingKey: (await fullViewingKeyOf(phrase)).inner,
    node: () => node,
    naming: () => naming,
    status: () => status,
    onStatus: statusChanges.add,
  });
  const transportWith = overrides =>
    createServices(
      {
        isUnlocked: async () => true,
        wallet: async () => wallet,
        onLock: () => () => {},
        grantOf: async () => FULL_GRANT,
        onGrantChange: () => () => {},
        requireSigner: async () => {},
        offerUnlock: async () => {},
        ...host,
        ...overrides,
      },
      'https://dapp.example',
    );
  const transport = transportWith({});

  return {
    wallet,
    database,
    view: createClient(ViewService, transport),
    client: service => createClient(service, transport),
    /** The services of the same wallet under a host that differs in these ways. */
    transportWith,
    setStatus,
    /** Syncs until the node's present height and its transactions are stored, and goes on following the node. */
    async sync() {
      const controller = new AbortController();
      const timing = { retryMs: 20, pollMs: 200 };
      const wallets = [{ database, viewingKey: wallet.viewingKey, onStatus: setStatus }];
      const ended = runSync({
        node,
        chainId,
        wallets,
        trialDecrypt,
        timing,
        registry: naming.registry,
        signal: controller.signal,
      });
      stop = () => {
        controller.abort();
        return ended;
      };
      const tip = Number((await node.tendermint.getStatus({})).syncInfo.latestBlockHeight);
      await vi.waitUntil(() => status?.height >= tip && status.missingTransactions === 0, { timeout: 90_000 });
    },
    stopSync: () => stop(),
    close: () => stop().then(database.close),
  };
}
