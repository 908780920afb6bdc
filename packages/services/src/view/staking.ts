import { metadataOfDenom, withSymbol } from '@gloam/protocol/assets';
import { holdingsOf } from '@gloam/protocol/portfolio/holdings';
import { findValidator, isActive, type Stake, unbondingHeight } from '@gloam/protocol/portfolio/stake';
import { delegationDenom, tokenOf } from '@gloam/protocol/portfolio/tokens';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  DelegationsByAddressIndexRequest_Filter as DelegationFilter,
  UnbondingTokensByAddressIndexRequest_Filter as UnbondingFilter,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { required, type WalletCall } from '../call.ts';
import { READ_TIMEOUT_MS } from '../node/client.ts';
import { nodeError } from '../node/errors.ts';
import { fetchStake } from '../node/stake.ts';
import type { Records } from '../wallet/records.ts';
import { inAccount } from './filters.ts';
import type { View } from './methods.ts';
import { knownHeight, viewAmount } from './values.ts';

type Held = { metadata: Metadata; amount: bigint }[];

function heldOfKind(kind: 'delegation' | 'unbonding', { notes, assets }: Records, filter?: AddressIndex): Held {
  return holdingsOf(notes.values()).flatMap(({ account, assetId, amount }) => {
    const metadata = assets.metadataOf(assetId);
    return metadata && inAccount(filter, account) && tokenOf(metadata.base)?.kind === kind ? { metadata, amount } : [];
  });
}

const delayOf = ({ appParameters }: Records): bigint => appParameters?.stakeParams?.unbondingDelay ?? 0n;

/** The validators as the node has them now, or as sync last stored them if it does not answer. */
async function latestStake({ wallet, signal }: WalletCall, records: Records, held: Held): Promise<Stake> {
  const query = {
    held: held.map(({ metadata }) => metadata.base),
    height: knownHeight(wallet, records),
    unbondingDelay: delayOf(records),
  };
  try {
    return await fetchStake(wallet.node, query, { signal, timeoutMs: READ_TIMEOUT_MS });
  } catch (error) {
    if (records.stake) return records.stake;
    throw nodeError(error, wallet.node.url);
  }
}

export const delegationsByAddressIndex: View['delegationsByAddressIndex'] = async function* (request, call) {
  const { filter } = request;
  const records = await call.wallet.records();
  const held = heldOfKind('delegation', records, required(request.addressIndex, 'address index'));
  const stake = await latestStake(call, records, filter === DelegationFilter.ALL ? held : []);

  for (const info of stake.validators.filter(each => filter === DelegationFilter.ALL || isActive(each))) {
    const base = delegationDenom(required(info.validator?.identityKey, 'validator'));
    const own = held.find(({ metadata }) => metadata.base === base);
    if (!own && filter === DelegationFilter.ALL_ACTIVE_WITH_NONZERO_BALANCES) continue;
    const metadata = own?.metadata ?? records.assets.all.find(known => known.base === base);
    const token = metadata ?? withSymbol(metadataOfDenom(base));
    yield { valueView: viewAmount(call.wallet, { ...records, stake }, token, own?.amount ?? 0n) };
  }
};

export const unbondingTokensByAddressIndex: View['unbondingTokensByAddressIndex'] = async function* (request, call) {
  const records = await call.wallet.records();
  const held = heldOfKind('unbonding', records, request.addressIndex);
  if (held.length === 0) return;
  const stake = await latestStake(call, records, held);

  for (const { metadata, amount } of held) {
    const token = tokenOf(metadata.base);
    if (token?.kind !== 'unbonding') continue;
    const pool = findValidator(stake.validators, token.validator)?.status?.bondingState;
    const freeAt = unbondingHeight(pool, token.startHeight, delayOf(records)) ?? token.startHeight;
    const claimable = knownHeight(call.wallet, records) >= freeAt;
    if (request.filter === (claimable ? UnbondingFilter.NOT_YET_CLAIMABLE : UnbondingFilter.CLAIMABLE)) continue;
    yield { valueView: viewAmount(call.wallet, { ...records, stake }, metadata, amount), claimable };
  }
};
