import type { ViewingKey } from '@gloam/crypto-wasm';
import type { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { SpendableNoteRecord, SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { MetadataLookup } from '../assets.ts';
import type { ListedChannel } from '../registry/registry.ts';
import type { Chain } from './chain.ts';

/** The state needed to fund a transaction. */
export interface PlannerState {
  key: ViewingKey;
  chainId: string;
  /** The last block that the wallet has seen. */
  height: bigint;
  /** The notes of every account, which may include spent ones. To keep a note out of a plan, omit it here. */
  notes: readonly SpendableNoteRecord[];
  metadataOf: MetadataLookup;
  gasPrices: GasPrices;
  altGasPrices: readonly GasPrices[];
  fmdParameters: FmdParameters;
  /** The platform's secure generator, unless a test needs a repeatable one. */
  randomBytes?: (length: number) => Uint8Array;
}

/** The state needed to draft or review any action. Here `notes` must include spent notes, since they can vote. */
export interface PlanContext extends PlannerState {
  swaps: readonly SwapRecord[];
  appParameters: AppParameters;
  chain: Chain;
  /** The channels that the registry lists. Empty for a chain with no registry. */
  channels: readonly ListedChannel[];
}
