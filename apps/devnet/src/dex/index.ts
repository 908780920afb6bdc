export { endDexBlock } from './end-block.ts';
export { positionCloseHandler, positionOpenHandler, positionWithdrawHandler } from './position-actions.ts';
export { dexService, simulationService } from './rpc.ts';
export { swapClaimHandler, swapHandler } from './swap-actions.ts';
