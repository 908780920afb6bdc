import type { ConnectRouter } from '@connectrpc/connect';
import {
  AppService,
  CnidariumService,
  CompactBlockService,
  FeeService,
  SctService,
  ShieldedPoolService,
  StakeService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';
import type { Teller } from '../lies.ts';
import type { Node } from '../node.ts';
import { compactBlockService, sctService } from './blocks.ts';
import { stakeService } from './stake.ts';
import { appService, cnidariumService, feeService, shieldedPoolService } from './state.ts';
import { tendermintService } from './tendermint.ts';

export function addRoutes(router: ConnectRouter, node: Node, teller: Teller): void {
  router
    .service(TendermintProxyService, tendermintService(node))
    .service(CompactBlockService, compactBlockService(node, teller))
    .service(SctService, sctService(node, teller))
    .service(AppService, appService(node.chain))
    .service(FeeService, feeService(node.chain))
    .service(ShieldedPoolService, shieldedPoolService(node.chain))
    .service(CnidariumService, cnidariumService(node.chain, teller))
    .service(StakeService, stakeService(node.chain));
}
