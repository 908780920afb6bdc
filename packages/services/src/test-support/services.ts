// The services as a site sees them, on a wallet that the real sync fills from any node.
import 'fake-indexeddb/auto';
import { randomBytes } from 'node:crypto';
import { Code, createClient } from '@connectrpc/connect';
import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { ViewService } from '@penumbra-zone/protobuf';
import { vi } from 'vitest';
import { FULL_GRANT } from '../grants/grant.ts';
import { createNodeClient } from '../node/client.ts';
import { createServices } from '../router.ts';
import { runSync } from '../sync/sync.ts';
import { openWallet } from '../wallet/wallet.ts';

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
  const listeners = new Set();
  let status;
  let stop = async () => {};
  function setStatus(next) {
    status = next;
    listeners.forEach(listener => listener());
  }
  const config = {
    chainId,
    nodeUrl: url,
    databaseKey: randomBytes(32),
    fullViewingKey: (await fullViewingKeyOf(phrase)).inner,
  };
  const wallet = await openWallet(config, {
    status: () => status,
    onStatus: listener => (listeners.add(listener), () => listeners.delete(listener)),
    ...engine,
  });
  const transportWith = overrides =>
    createServices(
      {
        isUnlocked: async () => true,
        wallet: async () => wallet,
        onWalletClosed: () => () => {},
        grantOf: async () => FULL_GRANT,
        onGrantChange: () => () => {},
        requireSigner: async () => {},
        ...host,
        ...overrides,
      },
      'https://dapp.example',
    );
  const transport = transportWith({});

  return {
    wallet,
    view: createClient(ViewService, transport),
    client: service => createClient(service, transport),
    /** The services of the same wallet under a host that differs in these ways. */
    transportWith,
    setStatus,
    /** Syncs until the node's present height and its transactions are stored, and goes on following the node. */
    async sync() {
      const [controller, node] = [new AbortController(), createNodeClient(url)];
      const { database, viewingKey } = wallet;
      const timing = { retryMs: 20, pollMs: 200 };
      const options = { node, database, chainId, viewingKey, trialDecrypt, timing, onStatus: setStatus };
      const ended = runSync({ ...options, signal: controller.signal });
      stop = () => (controller.abort(), ended);
      const tip = Number((await node.tendermint.getStatus({})).syncInfo.latestBlockHeight);
      await vi.waitUntil(() => status?.height >= tip && status.missingTransactions === 0, { timeout: 90_000 });
    },
    stopSync: () => stop(),
    close: () => stop().then(wallet.database.close),
  };
}
