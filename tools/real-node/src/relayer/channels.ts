/** Penumbra's end of each channel in the real node's genesis (app/src/genesis.rs), all on the port `transfer`. */
export const CHANNELS = { open: 'channel-0', closed: 'channel-1', expired: 'channel-2' } as const;

/** The chain at the other end of the open channel, and its own name for that channel. */
export const OTHER_CHAIN = { chainId: 'otherchain-1', revision: 1n, channel: 'channel-100' } as const;
