import { STAKING_TOKEN } from '@gloam/protocol';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';

/** Dapps sort assets by this score. The values are those that they know from Prax. */
const PRIORITIES: [RegExp, bigint][] = [
  [new RegExp(`^${STAKING_TOKEN.base}$`), 50n],
  [/^(lpnft|auctionnft)_/, 30n],
  [/^udelegation_/, 20n],
  [/^(uunbonding|proposal|uvoted_on)_/, 10n],
];

export const priorityOf = ({ priorityScore, base }: Metadata): bigint =>
  priorityScore || (PRIORITIES.find(([pattern]) => pattern.test(base))?.[1] ?? 40n);

/**
 * Fills in the score and the symbol. Minifront finds an asset by its symbol, and calls one that has none "Unknown
 * asset".
 */
export function forDapps(metadata: Metadata): Metadata {
  return new Metadata({
    ...metadata,
    priorityScore: priorityOf(metadata),
    symbol: metadata.symbol || metadata.display,
  });
}
