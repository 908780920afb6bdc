// This is a module of its own, so that the registry's data is bundled only with code that looks assets up.
import data from '../../generated/registry.json' with { type: 'json' };
import type { Registry } from './registry.ts';

export const BUNDLED_REGISTRY = data as Registry;

/** Only mainnet has a bundled registry. */
export const bundledRegistry = (chainId: string): Registry | undefined =>
  chainId === BUNDLED_REGISTRY.chainId ? BUNDLED_REGISTRY : undefined;
