import type { JsonValue } from '@bufbuild/protobuf';
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { ProofCheck } from './core/proof.ts';
import type { Fault, FaultOptions, FaultSwitch } from './faults.ts';
import { forgeChain } from './forged-chain.ts';
import { defaultGenesis } from './genesis.ts';
import { createListener } from './http.ts';
import { createStateFilter, type Lie } from './lies.ts';
import { underConditions, checkConditions, type NetworkConditions } from './line.ts';
import { messageOf } from './message-of.ts';
import { createNode, type Node } from './node.ts';
import { CHAIN_ID } from './state/slots.ts';

export type { Lie };

export interface DevnetOptions {
  /** The loopback port. Any free one by default. */
  port?: number | undefined;
  /** `GenesisContent` in protobuf JSON. `defaultGenesis()` by default. */
  genesis?: JsonValue | undefined;
  /** The pause between blocks, 500 by default. With 0, only `produceBlocks` makes them. */
  blockTimeMs?: number | undefined;
  /** Whether the chain starts with positions between every two test assets. */
  liquidity?: boolean | undefined;
  /** Simulated latency, bandwidth and limits. None by default. */
  line?: NetworkConditions | undefined;
  /** Replaces proof verification, for tests that use a mock prover. By default every Groth16 proof is verified. */
  checkProof?: ProofCheck | undefined;
}

export interface Devnet {
  url: string;
  chainId: string;
  /** Produces `count` blocks immediately, and returns the new height. Pending transactions go into the first. */
  produceBlocks: (count?: number) => bigint;
  /** Makes the node's replies false from now on, for every height. With no argument they are true again. */
  lie: (lie?: Lie) => void;
  /** Switches a fault on. Several may be on at once. */
  fail: (fault: Fault, options?: FaultOptions) => FaultSwitch;
  /** Sets the network conditions for later calls. With no argument it clears them. */
  setLine: (line?: NetworkConditions) => void;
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

  let line = options.line ?? {};
  checkConditions(line);
  const node = createNode(genesis, { liquidity: options.liquidity, checkProof: options.checkProof });
  node.produceBlock();
  let lie: Lie | undefined;
  const filter = createStateFilter(() => lie);
  const honest = createListener(node, filter);
  let forged: { node: Node; listener: RequestListener } | undefined;
  const server = createServer(
    underConditions(
      (request, response) => {
        const listener = forged?.listener ?? honest;
        listener(request, response);
      },
      () => line,
    ),
  );
  function produceBlocks(count = 1): bigint {
    for (let made = 0; made < count; made++) node.produceBlock();
    while (forged && forged.node.chain.height() < node.chain.height()) forged.node.produceBlock();
    return node.chain.height();
  }
  // Node's default of five seconds closes an idle connection just as a client reuses it.
  server.keepAliveTimeout = 0;
  const url = await listen(server, port);
  const timer = blockTimeMs > 0 ? setInterval(produceBlocks, blockTimeMs) : undefined;

  return {
    url,
    chainId: CHAIN_ID.read(node.chain.state),
    produceBlocks,
    lie(next) {
      // A stream that stayed open would keep serving the chain that it started on.
      if ([lie, next].includes('forged-chain')) server.closeAllConnections();
      lie = next;
      if (next === 'forged-chain') {
        const forgedNode = forgeChain(genesis);
        forged = { node: forgedNode, listener: createListener(forgedNode, filter) };
      } else {
        forged = undefined;
      }
      // This only brings a forged chain up to the honest chain's height.
      produceBlocks(0);
    },
    fail: (fault, options) => node.faults.on(fault, options),
    setLine(next = {}) {
      checkConditions(next);
      line = next;
    },
    stop: () =>
      new Promise(resolve => {
        clearInterval(timer);
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
