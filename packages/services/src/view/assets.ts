import { fetchMetadata, nodeError, READ_TIMEOUT_MS } from '@gloam/node';
import { canonicalAssetId } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { required } from '../state/call.ts';
import { forDapps } from '../state/for-dapps.ts';
import type { View } from './methods.ts';

/** The base denominations of the tokens that the protocol mints, by the request's flag for each kind. */
const KINDS = {
  includeDelegationTokens: /^udelegation_/,
  includeUnbondingTokens: /^uunbonding_/,
  includeLpNfts: /^lpnft_/,
  includeProposalNfts: /^proposal_/,
  includeVotingReceiptTokens: /^uvoted_on_/,
};

export const assets: View['assets'] = async function* (request, { wallet }) {
  const kinds = Object.entries(KINDS).filter(([flag]) => request[flag as keyof typeof KINDS]);
  const named = new Set(request.includeSpecificDenominations.map(({ denom }) => denom));
  const wanted = ({ base, display }: Metadata): boolean =>
    !request.filtered || named.has(base) || named.has(display) || kinds.some(([, pattern]) => pattern.test(base));
  for (const metadata of (await wallet.overview()).assets.all.filter(wanted))
    yield { denomMetadata: forDapps(metadata) };
};

export const assetMetadataById: View['assetMetadataById'] = async (request, { wallet, signal }) => {
  const assetId = canonicalAssetId(required(request.assetId, 'asset id'));
  const { assets, notes } = await wallet.records();
  const known = assets.metadataOf(assetId);
  if (known) return { denomMetadata: forDapps(known) };
  // Sync already has the node's metadata for held assets, and asking would reveal that the wallet holds this one.
  if ([...notes.values()].some(({ note }) => assetId.equals(note?.value?.assetId))) return {};

  const named = await fetchMetadata(wallet.node, assetId, { signal, timeoutMs: READ_TIMEOUT_MS }).catch(error => {
    throw nodeError(error, wallet.node.url);
  });
  return { denomMetadata: named && forDapps(named) };
};
