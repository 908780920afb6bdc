// The services that read the current state: parameters, prices, assets and raw keys.
import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { assetIdBytes } from '@gloam/crypto-wasm';
import type { AppService, CnidariumService, FeeService, ShieldedPoolService } from '@penumbra-zone/protobuf';
import type { Chain } from '../chain/chain.ts';
import { appParameters } from '../governance/chain-parameters.ts';
import type { StateFilter } from '../lies.ts';
import { messageOf } from '../message-of.ts';
import type { Node } from '../node.ts';
import { proveKey } from '../state/ics23.ts';
import { metadataOf, PARAMETERS } from '../state/slots.ts';
import { isVerifiable, type StateRead } from '../state/store.ts';
import { streamOf } from '../core/stream-of.ts';

/** The state as clients see it: verifiable keys only, with the current lie applied. */
export const servedState = (state: StateRead, filter: StateFilter): StateRead => ({
  keys: prefix => state.keys(prefix).filter(isVerifiable),
  get(key) {
    const value = isVerifiable(key) ? state.get(key) : undefined;
    return value && filter.value(key, value);
  },
});

export const appService = ({ chain: { state, blocks }, faults }: Node): ServiceImpl<typeof AppService> => ({
  appParameters: () => ({ appParameters: appParameters(state) }),

  transactionsByHeight({ blockHeight }) {
    if (blockHeight > faults.visibleHeight() || faults.strike(['no-transactions'])) return { blockHeight };
    const { payments = [], delivered = [] } = blocks[Number(blockHeight)] ?? {};
    return { blockHeight, transactions: [...payments, ...delivered].map(({ transaction }) => transaction.message) };
  },
});

export const feeService = ({ state }: Chain): ServiceImpl<typeof FeeService> => ({
  // The real node leaves the other fee assets out of this reply. They are in the app parameters.
  currentGasPrices: () => ({ gasPrices: PARAMETERS.feeParams.read(state).fixedGasPrices }),
});

export const shieldedPoolService = ({ state }: Chain): Partial<ServiceImpl<typeof ShieldedPoolService>> => ({
  assetMetadataById({ assetId }) {
    if (!assetId) throw new ConnectError('missing asset_id', Code.InvalidArgument);
    try {
      return { denomMetadata: metadataOf(assetIdBytes(assetId)).find(state) };
    } catch (error) {
      throw new ConnectError(`could not parse asset_id: ${messageOf(error)}`, Code.InvalidArgument);
    }
  },
});

export function cnidariumService(chain: Chain, filter: StateFilter): Partial<ServiceImpl<typeof CnidariumService>> {
  const state = servedState(chain.state, filter);
  return {
    keyValue({ key, proof }) {
      if (!key) throw new ConnectError('key is empty', Code.InvalidArgument);
      const value = state.get(key);
      if (!proof) return { value: value && { value } };
      const tree = filter.tree(key, chain.state.get(key), chain.stateTree());
      return { value: value && { value }, proof: { proofs: [proveKey(tree, key)] } };
    },

    prefixValue({ prefix }) {
      if (!prefix) throw new ConnectError('prefix is empty', Code.InvalidArgument);
      return streamOf(state.keys(prefix).map(key => ({ key, value: state.get(key) })));
    },
  };
}
