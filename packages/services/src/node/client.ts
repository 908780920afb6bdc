import { type Client, createClient, type Transport } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import {
  AppService,
  CompactBlockService,
  FeeService,
  SctService,
  ShieldedPoolService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';

/** The node that the user chose. Its errors are raw: pass them through `nodeError` before a site sees them. */
export interface NodeClient {
  url: string;
  transport: Transport;
  /** Use this for any request that does not go through `transport`. */
  fetch: typeof fetch;
  app: Client<typeof AppService>;
  compactBlock: Client<typeof CompactBlockService>;
  fee: Client<typeof FeeService>;
  sct: Client<typeof SctService>;
  shieldedPool: Client<typeof ShieldedPoolService>;
  tendermint: Client<typeof TendermintProxyService>;
}

/** How long a read waits for the node, well within the minute that a dapp waits for the wallet. */
export const READ_TIMEOUT_MS = 10_000;

// No cookies, and no redirects: a node must not be able to send the wallet to a host that the user did not choose.
const fetchFromNode: typeof fetch = (input, init) =>
  fetch(input, { ...init, credentials: 'omit', redirect: 'error', referrerPolicy: 'no-referrer' });

export function createNodeClient(url: string): NodeClient {
  const transport = createGrpcWebTransport({ baseUrl: url, fetch: fetchFromNode });
  return {
    url,
    transport,
    fetch: fetchFromNode,
    app: createClient(AppService, transport),
    compactBlock: createClient(CompactBlockService, transport),
    fee: createClient(FeeService, transport),
    sct: createClient(SctService, transport),
    shieldedPool: createClient(ShieldedPoolService, transport),
    tendermint: createClient(TendermintProxyService, transport),
  };
}
