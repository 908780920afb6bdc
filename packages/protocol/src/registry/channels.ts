import type { ListedChannel } from './registry.ts';

/** The channel that an asset came through, unless it is Penumbra's own. */
export const channelOfDenom = (base: string): string | undefined => /^transfer\/(channel-\d+)\//.exec(base)?.[1];

/** The expired channel that an asset came through. It still trades, but cannot go back to its chain. */
export const closedWayOut = (base: string, channels: readonly ListedChannel[]): ListedChannel | undefined =>
  channels.find(({ id, isActive }) => !isActive && id === channelOfDenom(base));

/** Noble reads the Penumbra address in a transfer as its own kind, which the usual form is too long for. */
export const needsShortAddress = (channelId: string, channels: readonly ListedChannel[]): boolean =>
  channels.some(({ id, prefix }) => id === channelId && prefix === 'noble');
