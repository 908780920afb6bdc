import type { ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { MetadataLookup } from '../assets.ts';

/** What the wallet knows when it reviews a plan. */
export interface ReviewContext {
  key: ViewingKey;
  chainId: string;
  /** The last block that the wallet has seen. */
  height: bigint;
  /** The unspent notes of every account. */
  notes: readonly SpendableNoteRecord[];
  metadataOf: MetadataLookup;
}

/** What the wallet knows when it plans. Leave out of `notes` those that a pending transaction spends. */
export interface PlannerState extends ReviewContext {
  gasPrices: GasPrices;
  altGasPrices: readonly GasPrices[];
  fmdParameters: FmdParameters;
  /** The platform's secure generator, unless a test needs a repeatable one. */
  randomBytes?: (length: number) => Uint8Array;
}
