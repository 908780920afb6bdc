export { channelError, ChannelError } from './frames.ts';
export { packJson, unpackJson } from './json.ts';
export { createQuota, LIMITS, type Quota } from './limits.ts';
export { createLink } from './link.ts';
export { type Port, postIfOpen } from './port.ts';
export { type Relay, relayToLink } from './relay.ts';
export { type ChannelServer, serveChannel } from './server.ts';
