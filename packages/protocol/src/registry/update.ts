// How a signed registry replaces the one in use. A stolen signing key must not be able to move money unnoticed.
import { displayName } from '../display-text.ts';
import { GloamError } from '../errors.ts';
import type { AssetLabel } from './catalog.ts';
import { decimalsOf, type ListedChannel, type Registry } from './registry.ts';

export function compareVersions(a: string, b: string): number {
  const others = b.split('.').map(Number);
  const differences = a.split('.').map((part, at) => Number(part) - others[at]!);
  return differences.find(Boolean) ?? 0;
}

export interface RegistryUpdate {
  /** The registry to use from now on. */
  registry: Registry;
  /** The changes that the user must confirm first, as sanitized sentences. */
  risks: string[];
}

/** Merges `next` into `known` by id. Known items keep their order, new ones follow, and none is ever dropped. */
const mergeById = <T extends { id: string }>(known: readonly T[], next: readonly T[]): T[] => [
  ...new Map([...known, ...next].map(item => [item.id, item])).values(),
];

const describeCounterparty = ({ name, chainId, prefix, farId }: ListedChannel): string =>
  displayName(`${name} (${chainId}, ${prefix}1… addresses${farId ? `, ${farId} there` : ''})`);

const leadsElsewhere = (known: ListedChannel, next: ListedChannel): boolean =>
  known.chainId !== next.chainId || known.prefix !== next.prefix || (known.farId ?? next.farId) !== next.farId;

/**
 * Merges `next` into the registry in use. Returns undefined if that signed version is already in use. Throws if `next`
 * is older.
 */
export function updateOf(known: Registry, next: Registry, labels: readonly AssetLabel[]): RegistryUpdate | undefined {
  const order = compareVersions(next.version, known.version);
  if (order < 0) {
    const versions = `version ${next.version}, which is older than the ${known.version} in use`;
    throw new GloamError('failed_precondition', `That registry is ${versions}.`);
  }
  if (order === 0 && known.source === 'signed') return undefined;

  const risks: string[] = [];
  const namesById = new Map([
    ...labels.flatMap(({ id, name }) => (name ? [[id, name] as const] : [])),
    ...known.assets.map(
      asset => [asset.id, { symbol: asset.symbol || asset.base, decimals: decimalsOf(asset) }] as const,
    ),
  ]);
  for (const asset of next.assets) {
    const before = namesById.get(asset.id);
    if (!before || before.decimals === decimalsOf(asset)) continue;
    risks.push(`${displayName(before.symbol)} would have ${decimalsOf(asset)} decimals instead of ${before.decimals}.`);
  }
  const channels = next.channels.map(channel => {
    const before = known.channels.find(({ id }) => id === channel.id);
    if (!before) return channel;
    // An expired channel cannot be chosen, so a change to its counterparty can wait until an update reactivates it.
    if (!channel.isActive) return { ...before, isActive: false };
    if (!leadsElsewhere(before, channel)) return { ...channel, name: before.name };
    risks.push(
      `${channel.id} would lead to ${describeCounterparty(channel)} instead of ${describeCounterparty(before)}.`,
    );
    return channel;
  });
  return {
    registry: { ...next, channels: mergeById(known.channels, channels), assets: mergeById(known.assets, next.assets) },
    risks,
  };
}
