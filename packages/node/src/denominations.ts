import type { CallOptions } from '@connectrpc/connect';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { NodeClient } from './client.ts';
import { malformed } from './errors.ts';

/** Far more than mainnet has. They bound what a node can make the wallet hold. */
export const MAX_DENOMINATIONS = 100_000;
export const MAX_DENOMINATION_LENGTH = 512;

/** The base denomination of every asset that the chain has registered. Asking for all tells the node nothing. */
export async function fetchDenominations(node: NodeClient, options: CallOptions): Promise<string[]> {
  const bases: string[] = [];
  for await (const { key, value } of node.state.prefixValue({ prefix: 'shielded_pool/assets/' }, options)) {
    if (key.endsWith('/denom')) bases.push(Metadata.fromBinary(value).base);
    if (bases.length > MAX_DENOMINATIONS) throw malformed('a list of assets with no end');
  }
  return bases;
}
