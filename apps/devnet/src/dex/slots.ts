// Where the DEX's state lives, under the real application's keys.
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import {
  BatchSwapOutputData,
  Position,
  SwapExecution,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { message, type MessageSlot } from '../state/slots.ts';
import { type Asset, assetText, type Pair } from '../core/assets.ts';

export const POSITIONS = 'dex/position/';
export const SWAP_EXECUTIONS = 'dex/swap_execution/';
export const ARB_EXECUTIONS = 'dex/arb_execution/';

const sortable = (height: bigint): string => height.toString().padStart(20, '0');

export const positionSlot = (id: Uint8Array): MessageSlot<Position> =>
  message(POSITIONS + bech32mPositionId({ inner: id }), Position);

export const batchAt = (height: bigint, pair: Pair): MessageSlot<BatchSwapOutputData> =>
  message(`dex/output/${sortable(height)}/${pair.map(assetText).join('/')}`, BatchSwapOutputData);

export const executionAt = (height: bigint, start: Asset, end: Asset): MessageSlot<SwapExecution> =>
  message(`${SWAP_EXECUTIONS}${sortable(height)}/${assetText(start)}/${assetText(end)}`, SwapExecution);

export const arbitrageAt = (height: bigint): MessageSlot<SwapExecution> =>
  message(ARB_EXECUTIONS + sortable(height), SwapExecution);

export const balanceOf = (asset: Asset): MessageSlot<Amount> =>
  message(`dex/value_balance/${assetText(asset)}`, Amount);
