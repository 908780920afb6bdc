// Apart from the rest, so that only code which looks assets up carries the data.
import data from '../../generated/registry.json' with { type: 'json' };
import type { Registry } from './registry.ts';

export const BUNDLED_REGISTRY = data as Registry;

/** Only mainnet has one. */
export const bundledRegistry = (chainId: string): Registry | undefined =>
  chainId === BUNDLED_REGISTRY.chainId ? BUNDLED_REGISTRY : undefined;
