import { createClient } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import {
  AppService,
  CnidariumService,
  CommunityPoolService,
  CompactBlockService,
  FeeService,
  GovernanceService,
  SctService,
  ShieldedPoolService,
  StakeService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';

/** Clients of every service that the devnet serves. They work on a real node too. */
export function clientsOf(baseUrl) {
  const transport = createGrpcWebTransport({ baseUrl });
  return {
    transport,
    app: createClient(AppService, transport),
    blocks: createClient(CompactBlockService, transport),
    fee: createClient(FeeService, transport),
    governance: createClient(GovernanceService, transport),
    pool: createClient(CommunityPoolService, transport),
    sct: createClient(SctService, transport),
    shieldedPool: createClient(ShieldedPoolService, transport),
    stake: createClient(StakeService, transport),
    storage: createClient(CnidariumService, transport),
    tendermint: createClient(TendermintProxyService, transport),
  };
}

export async function collect(stream) {
  const messages = [];
  for await (const message of stream) messages.push(message);
  return messages;
}
