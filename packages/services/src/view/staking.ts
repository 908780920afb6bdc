import { fetchValidators, nodeError, READ_TIMEOUT_MS } from '@gloam/node';
import { logError, metadataOfDenom, withSymbol } from '@gloam/protocol';
import {
  delegationDenom,
  findValidator,
  holdingsOf,
  isActive,
  isListed,
  type Stake,
  tokenOf,
  unbondingHeight,
} from '@gloam/protocol/portfolio';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  DelegationsByAddressIndexRequest_Filter as DelegationFilter,
  UnbondingTokensByAddressIndexRequest_Filter as UnbondingFilter,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { required, type WalletCall } from '../state/call.ts';
import type { Records } from '../state/records.ts';
import { knownHeight } from '../state/wallet.ts';
import { inAccount } from './filters.ts';
import type { View } from './methods.ts';
import { viewAmount } from './values.ts';

type Held = { metadata: Metadata; amount: bigint }[];

function heldOfKind(kind: 'delegation' | 'unbonding', { notes, assets }: Records, filter?: AddressIndex): Held {
  return holdingsOf(notes.values()).flatMap(({ account, assetId, amount }) => {
    const metadata = assets.metadataOf(assetId);
    return metadata && inAccount(filter, account) && tokenOf(metadata.base)?.kind === kind ? { metadata, amount } : [];
  });
}

const delayOf = ({ appParameters }: Records): bigint => appParameters?.stakeParams?.unbondingDelay ?? 0n;

/**
 * The node's current validators, or else the list that sync last stored. Unlisted validators come from sync, so the
 * node is never asked about a particular one.
 */
async function latestStake({ wallet, signal }: WalletCall, records: Records, held: Held): Promise<Stake> {
  const { stake: stored } = records;
  const listed = await fetchValidators(wallet.node, { signal, timeoutMs: READ_TIMEOUT_MS }).catch((error: unknown) => {
    if (!stored) throw nodeError(error, wallet.node.url);
    if (!signal.aborted) logError('Could not fetch the validators, so the stored list was used', error);
  });
  const owners = held.flatMap(({ metadata }) => {
    const token = tokenOf(metadata.base);
    return token && 'validator' in token ? token.validator : [];
  });
  const validators = listed ?? stored!.validators.filter(isListed);
  const unlisted = (stored?.validators ?? []).filter(({ validator }) =>
    owners.some(identity => identity.equals(validator?.identityKey) && !findValidator(validators, identity)),
  );
  return {
    height: listed ? knownHeight(wallet, records) : stored!.height,
    validators: [...validators, ...unlisted],
    penalties: stored?.penalties ?? new Map<string, never>(),
  };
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
  // The node is asked even if nothing is unbonding, so that the request reveals nothing.
  const stake = await latestStake(call, records, held).catch((error: unknown) => {
    // With nothing unbonding, the reply is empty whatever the node says.
    if (held.length > 0) throw error;
  });
  if (!stake) return;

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
