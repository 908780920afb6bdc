import { type AnyMessage, type Message, type MethodInfo, MethodKind, type ServiceType } from '@bufbuild/protobuf';
import { createAsyncIterable } from '@connectrpc/connect/protocol';
import * as protobuf from '@penumbra-zone/protobuf';
import { GetStatusResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import type { WalletCall } from '../state/call.ts';
import { assetMetadataByIds, auctionStateByIds } from './by-ids.ts';
import { compactBlockRange } from './block-range.ts';
import { nodeError } from '@gloam/node';

/** The node's public services, which a site reaches through the wallet. */
export const NODE_SERVICES: readonly ServiceType[] = [
  protobuf.AppService,
  protobuf.AuctionService,
  protobuf.CnidariumService,
  protobuf.CommunityPoolService,
  protobuf.CompactBlockService,
  protobuf.DexService,
  protobuf.FeeService,
  protobuf.FundingService,
  protobuf.GovernanceService,
  protobuf.IbcChannelService,
  protobuf.IbcClientService,
  protobuf.IbcConnectionService,
  protobuf.SctService,
  protobuf.ShieldedPoolService,
  protobuf.SimulationService,
  protobuf.StakeService,
  protobuf.TendermintProxyService,
];

/** A node's status holds its address, its name and its keys, any of which would tell a site which node this is. */
function anonymize(reply: Message): Message {
  if (!(reply instanceof GetStatusResponse)) return reply;
  const { network, version, protocolVersion } = reply.nodeInfo ?? {};
  return new GetStatusResponse({ nodeInfo: { network, version, protocolVersion }, syncInfo: reply.syncInfo });
}

/**
 * Forwards one method to the node. No header is forwarded in either direction. The wallet sets no deadline and sends no
 * heartbeat, since the site would take any added message for the chain's.
 */
export function proxyTo(service: ServiceType, method: MethodInfo): (request: never, call: WalletCall) => unknown {
  if (method === protobuf.ShieldedPoolService.methods.assetMetadataByIds) return assetMetadataByIds;
  if (method === protobuf.AuctionService.methods.auctionStateByIds) return auctionStateByIds;

  if (method === protobuf.CompactBlockService.methods.compactBlockRange) return compactBlockRange;

  async function unary(request: AnyMessage, { wallet: { node }, signal }: WalletCall): Promise<Message> {
    try {
      return anonymize((await node.transport.unary(service, method, signal, undefined, undefined, request)).message);
    } catch (error) {
      throw nodeError(error, node.url);
    }
  }
  async function* stream(request: AnyMessage, { wallet: { node }, signal }: WalletCall): AsyncGenerator<AnyMessage> {
    try {
      const input = createAsyncIterable([request]);
      yield* (await node.transport.stream(service, method, signal, undefined, undefined, input)).message;
    } catch (error) {
      throw nodeError(error, node.url);
    }
  }
  return method.kind === MethodKind.Unary ? unary : stream;
}
