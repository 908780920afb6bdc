import { createContextKey } from '@connectrpc/connect';

/** Ends a call with no reply at all, which is what a client sees when the real node's handler panics. */
export const DROP_CONNECTION = createContextKey<() => void>(() => undefined);
