import type { ListedChannel } from './registry.ts';

/** The channel that an asset arrived through, or undefined for an asset that is native to Penumbra. */
export const channelOfDenom = (base: string): string | undefined => /^transfer\/(channel-\d+)\//.exec(base)?.[1];

/**
 * The channel that an asset arrived through, if it has expired. The asset still trades, but cannot return to its chain.
 */
export const expiredChannelOf = (base: string, channels: readonly ListedChannel[]): ListedChannel | undefined =>
  channels.find(({ id, isActive }) => !isActive && id === channelOfDenom(base));

/** Noble parses the Penumbra address in a transfer as one of its own, and the usual form is too long for that. */
export const needsShortAddress = (channelId: string, channels: readonly ListedChannel[]): boolean =>
  channels.some(({ id, prefix }) => id === channelId && prefix === 'noble');
