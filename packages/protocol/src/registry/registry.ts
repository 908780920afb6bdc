// The registry lists a chain's asset names and where its channels lead. The chain has no trustworthy source for either.
import * as v from 'valibot';

const text = (max: number) => v.pipe(v.string(), v.maxLength(max));
const name = (max: number) => v.pipe(text(max), v.nonEmpty());
const assetId = v.pipe(v.string(), v.regex(/^[\da-f]{64}$/));

export const CHANNEL_ID = /^channel-(0|[1-9]\d{0,18})$/;
/** 128 bits hold 38 digits. */
export const MAX_DECIMALS = 38;

const ListedChannel = v.object({
  id: v.pipe(v.string(), v.regex(CHANNEL_ID)),
  /** The same channel's id on the other chain. */
  farId: v.optional(name(64)),
  /** The other chain's display name. */
  name: name(64),
  chainId: name(64),
  /** The prefix of the other chain's Bech32 addresses. */
  prefix: v.pipe(v.string(), v.regex(/^[a-z][a-z\d_]{0,31}$/)),
  /** False once the other chain's IBC client of Penumbra has expired, which Penumbra's own state does not show. */
  isActive: v.boolean(),
});

const ListedAsset = v.object({
  /** The asset's `assetKey`. */
  id: assetId,
  base: name(512),
  display: name(512),
  denomUnits: v.array(
    v.object({ denom: name(512), exponent: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(MAX_DECIMALS)) }),
  ),
  symbol: text(128),
  name: v.optional(text(256)),
  description: v.optional(v.string()),
  /** Only passed on to dapps. The wallet never loads these images. */
  images: v.optional(v.array(v.object({ png: v.optional(v.string()), svg: v.optional(v.string()) }))),
  coingeckoId: v.optional(text(128)),
  /** Lists show the highest first. */
  priority: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(0))),
});

export const Registry = v.object({
  chainId: name(64),
  version: v.pipe(v.string(), v.regex(/^\d{1,9}\.\d{1,9}\.\d{1,9}$/)),
  /**
   * The day on which the registry was compiled or, since a signed one has no date, imported. For example, 2026-12-24.
   */
  date: v.pipe(v.string(), v.isoDate()),
  source: v.picklist(['bundled', 'signed']),
  channels: v.array(ListedChannel),
  assets: v.array(ListedAsset),
  /** The ids of the assets that others are priced in, the preferred one first. */
  numeraires: v.array(assetId),
});

export type Registry = v.InferOutput<typeof Registry>;
export type ListedChannel = v.InferOutput<typeof ListedChannel>;
export type ListedAsset = v.InferOutput<typeof ListedAsset>;

export const decimalsOf = ({ denomUnits, display }: Pick<ListedAsset, 'denomUnits' | 'display'>): number =>
  denomUnits.find(({ denom }) => denom === display)?.exponent ?? 0;
