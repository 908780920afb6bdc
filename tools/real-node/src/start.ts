import type { JsonValue } from '@bufbuild/protobuf';
import { createClient } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import { TendermintProxyService } from '@penumbra-zone/protobuf';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnApp, type AppProcess, type OpenChannel } from './app-process.ts';
import { locateCache } from './cache.ts';
import { configure, initHome } from './cometbft.ts';

export interface RealNodeOptions {
  /** `GenesisContent` in protobuf JSON. The first validator's consensus key is replaced, and nothing else. */
  genesis: JsonValue;
  /** The loopback port for gRPC-web. Any free one by default. */
  port?: number | undefined;
  /** The pause after each block; making the block adds a little. 500 by default. */
  blockTimeMs?: number | undefined;
  /** Whether the chain starts with the IBC channels in `CHANNELS`. True by default. A list gives it those channels instead. */
  ibc?: boolean | readonly OpenChannel[] | undefined;
}

export interface RealNode {
  url: string;
  /** Resolves, with the end of the log in the error's message, only if the node ends without being asked to. */
  crashed: Promise<Error>;
  /** Ends both processes and deletes the chain. Safe to call twice. */
  stop: () => Promise<void>;
}

const START_TIMEOUT_MS = 90_000;
const POLL_INTERVAL_MS = 50;

/** CometBFT stores a block before the application runs it, so only block 2 shows that the application commits. */
const READY_HEIGHT = 2n;

const waitForBlocks = async (url: string, signal: AbortSignal): Promise<string> => {
  const proxy = createClient(TendermintProxyService, createGrpcWebTransport({ baseUrl: url }));
  for (;;) {
    // Calls fail until CometBFT is up. `waitUntilReady` reports a crash or a timeout, with the node's log.
    const status = await proxy.getStatus({}, { signal }).catch(() => undefined);
    if ((status?.syncInfo?.latestBlockHeight ?? 0n) >= READY_HEIGHT) return url;
    await sleep(POLL_INTERVAL_MS, undefined, { signal });
  }
};

export const waitUntilReady = async (app: AppProcess, blockTimeMs: number): Promise<string> => {
  const timeoutMs = START_TIMEOUT_MS + blockTimeMs;
  const waiting = new AbortController();
  const { signal } = waiting;
  try {
    const outcome = await Promise.race([
      app.url.then(url => waitForBlocks(url, signal)),
      app.crashed,
      sleep(timeoutMs, undefined, { signal }).then(() =>
        app.errorWithLog(
          `The real node made no blocks in ${Math.round(timeoutMs / 1000)} s. ` +
            'Check that the first validator holds more than two thirds of the stake.',
        ),
      ),
    ]);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  } finally {
    waiting.abort();
  }
};

/** Starts a new chain on loopback, and resolves once it makes blocks and answers gRPC-web. It ends with this process. */
export const startRealNode = async (options: RealNodeOptions): Promise<RealNode> => {
  const { genesis, port = 0, blockTimeMs = 500, ibc = true } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw new RangeError(`The port must be a whole number from 0 to 65535, not ${port}.`);
  }
  if (!Number.isInteger(blockTimeMs) || blockTimeMs < 1) {
    throw new RangeError(`The block time must be a positive whole number of milliseconds, not ${blockTimeMs}.`);
  }
  const cache = locateCache();
  if (!existsSync(cache.app) || !existsSync(cache.cometbft)) {
    throw new Error('The real node is not built. Call buildRealNode() first, or run `npm run real-node` once.');
  }

  const home = await mkdtemp(join(tmpdir(), 'gloam-real-node-'));
  let app: AppProcess | undefined;
  try {
    const [cometbftRpc = ''] = await configure([await initHome(cache.cometbft, home)], genesis, blockTimeMs);
    app = spawnApp({ executable: cache.app, cometbft: cache.cometbft, cometbftRpc, home, port, ibc });
    const url = await waitUntilReady(app, blockTimeMs);
    return { url, crashed: app.crashed, stop: app.stop };
  } catch (error) {
    if (app) await app.stop();
    else await rm(home, { recursive: true, force: true });
    throw error;
  }
};
