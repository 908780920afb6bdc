import { type Client, createClient, type Transport } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import type { NodeAddress } from '@gloam/protocol';
import {
  AppService,
  CnidariumService,
  CompactBlockService,
  FeeService,
  SctService,
  ShieldedPoolService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';
import { createQueue, type Priority, type Queue } from './queue.ts';
import { createSend, type Send } from './send.ts';

/** The node that the user chose. Its errors are raw: pass them through `nodeError` before a site sees them. */
export interface NodeClient {
  url: string;
  priority: Priority;
  /** The same node and queue, at another priority. */
  at(priority: Priority): NodeClient;
  transport: Transport;
  /** For a request that does not go through `transport`. */
  send: Send;
  app: Client<typeof AppService>;
  compactBlock: Client<typeof CompactBlockService>;
  fee: Client<typeof FeeService>;
  sct: Client<typeof SctService>;
  shieldedPool: Client<typeof ShieldedPoolService>;
  state: Client<typeof CnidariumService>;
  tendermint: Client<typeof TendermintProxyService>;
}

/** How long a read waits for the node, well within the minute that a dapp waits for the wallet. */
export const READ_TIMEOUT_MS = 10_000;

/** Give every client of one node the same `queue`. */
export function createNodeClient(node: NodeAddress | string, queue: Queue = createQueue()): NodeClient {
  const address = typeof node === 'string' ? { url: node } : node;
  const { url } = address;
  const send = createSend(address, queue);
  const clients = new Map<Priority, NodeClient>();

  function at(priority: Priority): NodeClient {
    const known = clients.get(priority);
    if (known) return known;
    const transport = createGrpcWebTransport({
      baseUrl: url,
      fetch: (input, init = {}) => send(input as string, init, { priority }),
    });
    const client = {
      url,
      priority,
      at,
      transport,
      send,
      app: createClient(AppService, transport),
      compactBlock: createClient(CompactBlockService, transport),
      fee: createClient(FeeService, transport),
      sct: createClient(SctService, transport),
      shieldedPool: createClient(ShieldedPoolService, transport),
      state: createClient(CnidariumService, transport),
      tendermint: createClient(TendermintProxyService, transport),
    };
    clients.set(priority, client);
    return client;
  }
  return at('read');
}
