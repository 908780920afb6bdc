export { type Call, type Channel, openChannel } from '../channel/client.ts';
export type { CallOptions, Pipe, RequestOf, Subscription, UpdateOf } from '../channel/frames.ts';
export { deserialize, serialize } from '../channel/frames.ts';
export { serveMethods, untilCancelled } from '../channel/server.ts';
export { type CallService, serveServices, transportOver } from '../channel/services.ts';
