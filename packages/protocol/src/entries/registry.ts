export { BUNDLED_REGISTRY, bundledRegistry } from '../registry/bundled.ts';
export { assetCatalog, type AssetCatalog, type AssetLabel, type Naming } from '../registry/catalog.ts';
export { channelOfDenom, expiredChannelOf, needsShortAddress } from '../registry/channels.ts';
export { parseCounterpartyAddress } from '../registry/counterparty-address.ts';
export { parseAssetName } from '../registry/labels.ts';
export { NOBLE_USDC, nobleUsdcNotice } from '../registry/noble-usdc.ts';
export { MAINNET_NODES } from '../registry/nodes.ts';
export { numerairesOf } from '../registry/numeraires.ts';
export { MAX_DECIMALS, Registry } from '../registry/registry.ts';
export {
  checkRegistrySize,
  LIVE_REGISTRY,
  readSignedRegistry,
  registryPaths,
  type RegistrySource,
} from '../registry/signed.ts';
export { compareVersions, updateOf } from '../registry/update.ts';
