import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { metadataOfDenom, STAKING_TOKEN } from '../assets.ts';
import { listedAssets } from './catalog.ts';
import type { Registry } from './registry.ts';

const ON_TEST_CHAINS = [STAKING_TOKEN, metadataOfDenom('wtest_usd')];

/** The assets that others are priced in: the registry's, or else those that test chains use. */
export const numerairesOf = (registry: Registry | undefined): Metadata[] =>
  registry?.numeraires.flatMap(id => listedAssets(registry).get(id) ?? []) ?? ON_TEST_CHAINS;
