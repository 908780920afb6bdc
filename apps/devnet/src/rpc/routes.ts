import type { ConnectRouter } from '@connectrpc/connect';
import {
  AppService,
  CnidariumService,
  CommunityPoolService,
  CompactBlockService,
  DexService,
  FeeService,
  GovernanceService,
  SctService,
  ShieldedPoolService,
  SimulationService,
  StakeService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';
import { communityPoolService } from '../community-pool/rpc.ts';
import { dexService, simulationService } from '../dex/index.ts';
import { governanceService } from '../governance/rpc.ts';
import type { StateFilter } from '../lies.ts';
import type { Node } from '../node.ts';
import { stakeService } from '../stake/rpc.ts';
import { compactBlockService, sctService } from './blocks.ts';
import { appService, cnidariumService, feeService, shieldedPoolService } from './state.ts';
import { tendermintService } from './tendermint.ts';

export function addRoutes(router: ConnectRouter, node: Node, filter: StateFilter): void {
  router
    .service(TendermintProxyService, tendermintService(node, filter))
    .service(CompactBlockService, compactBlockService(node, filter))
    .service(SctService, sctService(node, filter))
    .service(AppService, appService(node))
    .service(FeeService, feeService(node.chain))
    .service(ShieldedPoolService, shieldedPoolService(node.chain))
    .service(CnidariumService, cnidariumService(node.chain, filter))
    .service(
      StakeService,
      stakeService(node.chain.state, info => filter.validator(info)),
    )
    .service(GovernanceService, governanceService(node.chain.state))
    .service(CommunityPoolService, communityPoolService(node.chain.state))
    .service(DexService, dexService(node.chain.state))
    .service(
      SimulationService,
      simulationService(() => node.chain.fork()),
    );
}
