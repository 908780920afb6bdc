export { buildRealNode } from './build.ts';
export { startRealNode, type RealNode, type RealNodeOptions } from './start.ts';
