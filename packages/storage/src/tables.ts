// The tables of a wallet's database, format version 1. Sync writes them; the services read them.
import { bytesToHex } from '@noble/hashes/utils.js';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, SwapRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { messageTable, ONLY, type Table } from './table.ts';

/** The id of a record that is known by a commitment, an asset id or a transaction id. */
export const idOf = (key: { inner: Uint8Array } | undefined): string => bytesToHex(key?.inner ?? new Uint8Array());

/** Every note that the wallet has held. `heightSpent` is 0 until it is spent. */
export const notes = messageTable('notes', SpendableNoteRecord, record => idOf(record.noteCommitment));
export const swaps = messageTable('swaps', SwapRecord, record => idOf(record.swapCommitment));
/** Only `id`, `height` and `transaction` are stored. Views are computed when they are read. */
export const transactions = messageTable('transactions', TransactionInfo, info => idOf(info.id));
export const assets = messageTable('assets', Metadata, metadata => idOf(metadata.penumbraAssetId));
export const epochs = messageTable('epochs', Epoch, epoch => String(epoch.index));
/** One record for each asset that can pay fees. `assetId` is always set, for the staking token too. */
export const gasPrices = messageTable('gasPrices', GasPrices, prices => idOf(prices.assetId));
export const appParameters = messageTable('appParameters', AppParameters);
export const fmdParameters = messageTable('fmdParameters', FmdParameters);

/** The last block that the other tables reflect. Absent until genesis is scanned. */
export const height: Table<bigint> = {
  name: 'height',
  id: () => ONLY,
  encode: value => new TextEncoder().encode(String(value)),
  decode: bytes => BigInt(new TextDecoder().decode(bytes)),
};

/** The commitment tree at the end of that block, in its own byte format. */
export const tree: Table<Uint8Array> = { name: 'tree', id: () => ONLY, encode: bytes => bytes, decode: bytes => bytes };
