import { assetIdBytes, assetIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { AssetId, Metadata, type Value, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { fromAmount } from './amount.ts';
import { displayName } from './display-text.ts';
import { GloamError } from './errors.ts';
import { formatNumber } from './numbers.ts';

export type MetadataLookup = (assetId: AssetId) => Metadata | undefined;

/** An amount of an asset, with what is needed to show it. Unlike a `Value`, it may be negative. */
export interface Quantity {
  amount: bigint;
  assetId: AssetId;
  metadata: Metadata | undefined;
}

/** Base denominations that the chain gives a unit and a milli-unit, named by changing the leading "u". */
const MICRO_DENOM =
  /^u(penumbra|gm|gn|test_atom|test_osmo|voted_on_\d+|(delegation|unbonding_start_at_\d+)_penumbravalid1[a-zA-HJ-NP-Z0-9]+)$/;

const TEST_UNITS = new Map([
  ['wtest_usd', { denom: 'test_usd', exponent: 18 }],
  ['wtest_eth', { denom: 'test_eth', exponent: 18 }],
  ['test_sat', { denom: 'test_btc', exponent: 8 }],
]);

function largerUnits(base: string): { denom: string; exponent: number }[] {
  const name = MICRO_DENOM.exec(base)?.[1];
  if (name) {
    return [
      { denom: name, exponent: 6 },
      { denom: `m${name}`, exponent: 3 },
    ];
  }
  const unit = TEST_UNITS.get(base);
  return unit ? [unit] : [];
}

/** The metadata that the chain derives from a base denomination (`penumbra-sdk-asset`, registry.rs). It has no symbol. */
export function metadataOfDenom(base: string): Metadata {
  const units = largerUnits(base);
  return new Metadata({
    base,
    display: units[0]?.denom ?? base,
    denomUnits: [...units, { denom: base }],
    penumbraAssetId: { inner: assetIdOf(base) },
  });
}

/** Symbols for the tokens that the protocol mints. Dapps match on them, so they are spelt as in the official module. */
const SYMBOLS: [RegExp, string][] = [
  [/^upenumbra$/, 'UM'],
  [/^udelegation_penumbravalid1(\w+)$/, 'delUM($1)'],
  [/^uunbonding_start_at_(\d+)_penumbravalid1(\w+)$/, 'unbondUMat$1($2)'],
  [/^lpnft_([a-z_0-9]+)_plpid1(\w+)$/, 'lpNft:$1($2)'],
  [/^auctionnft_([a-z_0-9]+)_pauctid1(\w+)$/, 'auction@$1($2)'],
  [/^uvoted_on_(\d+)$/, 'VotedOn$1'],
];

/** Adds a symbol to the metadata of a token that the protocol mints, if it has none. */
export function withSymbol(metadata: Metadata): Metadata {
  const rule = metadata.symbol ? undefined : SYMBOLS.find(([pattern]) => pattern.test(metadata.base));
  return rule ? new Metadata({ ...metadata, symbol: metadata.base.replace(...rule) }) : metadata;
}

export const STAKING_TOKEN = withSymbol(metadataOfDenom('upenumbra'));
export const STAKING_TOKEN_ID = new AssetId({ inner: assetIdOf(STAKING_TOKEN.base) });

/** The asset of a fee or of gas prices. Both omit the asset id when it is the staking token. */
export const feeAssetOf = ({ assetId }: { assetId?: AssetId }): AssetId => assetId ?? STAKING_TOKEN_ID;

/** Normalizes an asset id, given as bytes, Bech32m or a base denomination, to bytes. */
export function canonicalAssetId(id: AssetId | undefined): AssetId {
  if (id?.altBech32m && id.altBaseDenom) {
    throw new GloamError('invalid_argument', 'The asset id is given in two forms at once.');
  }
  try {
    return new AssetId({ inner: Uint8Array.from(assetIdBytes(id)) });
  } catch (cause) {
    throw new GloamError('invalid_argument', 'The asset id is missing or malformed.', { cause });
  }
}

/** A map key for an asset: its id in hex, whichever form the id was given in. */
export const assetKey = (id: AssetId | undefined): string => bytesToHex(canonicalAssetId(id).inner);

export function viewValue(
  { amount, assetId }: Pick<Value, 'amount' | 'assetId'>,
  metadataOf: MetadataLookup,
): ValueView {
  const metadata = assetId && metadataOf(assetId);
  return new ValueView({
    valueView: metadata
      ? { case: 'knownAssetId', value: { amount, metadata } }
      : { case: 'unknownAssetId', value: { amount, assetId } },
  });
}

export const assetOfView = ({ valueView }: ValueView): AssetId =>
  canonicalAssetId(
    valueView.case === 'knownAssetId' ? valueView.value.metadata?.penumbraAssetId : valueView.value?.assetId,
  );

export const quantityOf = (amount: bigint, assetId: AssetId, metadataOf: MetadataLookup): Quantity => ({
  amount,
  assetId,
  metadata: metadataOf(assetId),
});

/** Cuts the long id in a symbol such as `delUM(…)` down to its start. */
const shortenId = (symbol: string): string => symbol.replace(/\((\w{8})\w{40,}\)$/, '($1…)');

/**
 * Whether nobody has given the asset a name and decimals: not the registry, the user or the chain itself. Anyone can
 * bring such an asset over IBC. The services give dapps its denomination as its symbol, which does not count as a name.
 */
export function isUnnamed(metadata: Metadata | undefined): boolean {
  if (!metadata) return true;
  const { symbol, base, denomUnits } = withSymbol(metadata);
  return (symbol === '' || symbol === base) && denomUnits.length <= 1 && !/^proposal_\d+_[a-z_]+$/.test(base);
}

export interface Unit {
  /** Sanitized for display, whoever chose it. */
  name: string;
  /** The unit is this power of ten of the base unit. */
  exponent: number;
  /** The text that follows an amount. It starts with "base units" if the asset's decimals are unknown. */
  label: string;
}

/** A cache, because a long history looks up the same few units tens of thousands of times. */
const units = new WeakMap<Metadata, Unit>();

export function unitOf(asset: Omit<Quantity, 'amount'>): Unit {
  const { metadata } = asset;
  if (!metadata) return readUnit(asset);
  const cached = units.get(metadata);
  if (cached) return cached;
  const unit = readUnit(asset);
  units.set(metadata, unit);
  return unit;
}

function readUnit({ assetId, metadata }: Omit<Quantity, 'amount'>): Unit {
  const unit = metadata?.denomUnits.find(({ denom }) => denom === metadata.display);
  // A symbol names the display unit. Without that unit's exponent, an amount can only be shown correctly in base units.
  if (!metadata || !unit || isUnnamed(metadata)) {
    const name = metadata ? displayName(metadata.base) : `unknown asset ${bech32mAssetId(assetId)}`;
    return { name, exponent: 0, label: `base units of ${name}` };
  }
  const name = displayName(shortenId(withSymbol(metadata).symbol) || unit.denom);
  return { name, exponent: unit.exponent, label: name };
}

const RECEIPTS: [RegExp, string][] = [
  [/^lpnft_[a-z_\d]+_(plpid1\w{8})\w+$/, 'the receipt for position $1…'],
  [/^auctionnft_\d+_(pauctid1\w{8})\w+$/, 'the receipt for auction $1…'],
  [/^uvoted_on_(\d+)$/, 'a receipt for a vote on proposal $1'],
  [/^proposal_(\d+)_[a-z_]+$/, 'the receipt for the deposit of proposal $1'],
];

/** Whether the asset is a token that only records a position, an auction, a vote or a deposit, and so is not money. */
export const isReceipt = (metadata: Metadata | undefined): boolean =>
  RECEIPTS.some(([pattern]) => pattern.test(metadata?.base ?? ''));

export const isMoney = ({ metadata }: Pick<Quantity, 'metadata'>): boolean => !isReceipt(metadata);

/** An exact amount in display units, such as "4.2 UM". A receipt is described in words, with no amount. */
export function formatValue(value: Quantity): string {
  const base = value.metadata?.base ?? '';
  const receipt = RECEIPTS.find(([pattern]) => pattern.test(base));
  if (receipt) return base.replace(...receipt);
  const { label, exponent } = unitOf(value);
  return `${formatNumber(value.amount, exponent)} ${label}`;
}

export function formatValueView(view: ValueView): string {
  const { valueView } = view;
  const metadata = valueView.case === 'knownAssetId' ? valueView.value.metadata : undefined;
  return formatValue({ amount: fromAmount(valueView.value?.amount), assetId: assetOfView(view), metadata });
}
