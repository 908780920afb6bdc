export { buildRealNode } from './build.ts';
export { startRealNode, type RealNode, type RealNodeOptions } from './start.ts';
export { CHANNELS, OTHER_CHAIN } from './relayer/channels.ts';
export { relayDeposit, relayFailedWithdrawal } from './relayer/relay.ts';
