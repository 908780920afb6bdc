import type { JsonValue } from '@bufbuild/protobuf';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Fault, FaultOptions, FaultSwitch } from './faults.ts';
import { defaultGenesis } from './genesis.ts';
import { createListener } from './http.ts';
import { createTeller, type Lie } from './lies.ts';
import { messageOf } from './message-of.ts';
import { createNode } from './node.ts';
import { CHAIN_ID } from './state/slots.ts';

export type { Lie };

export interface DevnetOptions {
  /** The loopback port. Any free one by default. */
  port?: number | undefined;
  /** `GenesisContent` in protobuf JSON. `defaultGenesis()` by default. */
  genesis?: JsonValue | undefined;
  /** The pause between blocks, 500 by default. With 0, only `produceBlocks` makes them. */
  blockTimeMs?: number | undefined;
}

export interface Devnet {
  url: string;
  chainId: string;
  /** Makes blocks at once, the first with what is waiting, and gives the new height. */
  produceBlocks: (count?: number) => bigint;
  /** Makes the node's replies false from now on, for every height. With no argument they are true again. */
  lie: (lie?: Lie) => void;
  /** Switches a fault on. Several may be on at once. */
  fail: (fault: Fault, options?: FaultOptions) => FaultSwitch;
  /** Closes the port and every open stream. Safe to call twice. */
  stop: () => Promise<void>;
}

const HOST = '127.0.0.1';
const MAX_TIMER_MS = 2 ** 31 - 1;

function requireRange(value: number, max: number, name: string): void {
  if (!Number.isInteger(value) || value < 0 || value > max) {
    throw new RangeError(`The ${name} must be a whole number from 0 to ${max}, not ${value}.`);
  }
}

async function listen(server: Server, port: number): Promise<string> {
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (cause) {
    const taken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = taken
      ? 'is in use. Stop what is using it, or choose another.'
      : `cannot be opened: ${messageOf(cause)}`;
    throw new Error(`Port ${port} ${problem}`, { cause });
  }
  return `http://${HOST}:${(server.address() as AddressInfo).port}`;
}

/** Starts a new chain in memory, at height 1, and serves it on loopback. */
export async function startDevnet(options: DevnetOptions = {}): Promise<Devnet> {
  const { port = 0, genesis = defaultGenesis(), blockTimeMs = 500 } = options;
  requireRange(port, 65_535, 'port');
  requireRange(blockTimeMs, MAX_TIMER_MS, 'block time in milliseconds');

  const node = createNode(genesis);
  node.produceBlock();
  let lie: Lie | undefined;
  const server = createServer(
    createListener(
      node,
      createTeller(() => lie),
    ),
  );
  // Node's default of five seconds closes an idle connection just as a client reuses it.
  server.keepAliveTimeout = 0;
  const url = await listen(server, port);
  const timer = blockTimeMs > 0 ? setInterval(() => node.produceBlock(), blockTimeMs) : undefined;

  return {
    url,
    chainId: CHAIN_ID.read(node.chain.state),
    produceBlocks(count = 1) {
      for (let made = 0; made < count; made++) node.produceBlock();
      return node.chain.height();
    },
    lie: next => void (lie = next),
    fail: (fault, options) => node.faults.on(fault, options),
    stop: () =>
      new Promise(resolve => {
        clearInterval(timer);
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
