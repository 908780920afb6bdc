// Builds a `ValueView` with everything that the wallet knows without asking the node: name, worth and validator.
import { Any } from '@bufbuild/protobuf';
import { assetKey, MAX_AMOUNT, STAKING_TOKEN, STAKING_TOKEN_ID, toAmount } from '@gloam/protocol';
import { PRICE_LIFETIME_BLOCKS, stakeBehind, worthAt } from '@gloam/protocol/portfolio';
import { numerairesOf } from '@gloam/protocol/registry';
import { priceId } from '@gloam/storage';
import { type Metadata, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { forDapps } from '../state/for-dapps.ts';
import type { Overview } from '../state/records.ts';
import { knownHeight, type OpenWallet } from '../state/wallet.ts';

/** Rates move only when an epoch ends. Those from before the last epoch are stale. */
const RATE_LIFETIME_EPOCHS = 2n;

export function viewAmount(wallet: OpenWallet, records: Overview, metadata: Metadata, amount: bigint): ValueView {
  const now = knownHeight(wallet, records);
  const asset = assetKey(metadata.penumbraAssetId);
  const equivalents: { numeraire: Metadata; worth: bigint; asOfHeight: bigint }[] = [];

  const { stake, appParameters } = records;
  const staked = stake && stakeBehind(metadata.base, amount, stake);
  if (staked && now - stake.height <= RATE_LIFETIME_EPOCHS * (appParameters?.sctParams?.epochDuration ?? 0n)) {
    const numeraire = records.assets.metadataOf(STAKING_TOKEN_ID) ?? STAKING_TOKEN;
    equivalents.push({ numeraire, worth: staked.worth, asOfHeight: stake.height });
  }
  for (const numeraire of numerairesOf(records.registry)) {
    const price = records.prices.get(priceId({ asset, numeraire: assetKey(numeraire.penumbraAssetId) }));
    if (!price || now - price.height > PRICE_LIFETIME_BLOCKS) continue;
    if (equivalents.some(known => known.numeraire.base === numeraire.base)) continue;
    equivalents.push({ numeraire, worth: worthAt(price, amount), asOfHeight: price.height });
  }

  const value = {
    amount: toAmount(amount),
    metadata: forDapps(metadata),
    extendedMetadata: staked && Any.pack(staked.info),
    equivalentValues: equivalents
      .filter(({ worth }) => worth <= MAX_AMOUNT)
      .map(({ numeraire, worth, asOfHeight }) => ({
        numeraire: forDapps(numeraire),
        equivalentAmount: toAmount(worth),
        asOfHeight,
      })),
  };
  return new ValueView({ valueView: { case: 'knownAssetId', value } });
}
